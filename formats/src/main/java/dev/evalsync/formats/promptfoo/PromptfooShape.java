package dev.evalsync.formats.promptfoo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.columns.ColumnMapping;
import dev.evalsync.formats.columns.ColumnMapping.Role;
import dev.evalsync.formats.columns.ColumnNames;
import dev.evalsync.formats.columns.Expectations;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.columns.RowBuilder;
import dev.evalsync.formats.columns.ToolShape;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** promptfoo's tests, and its tables, where each column without two underscores is a variable. */
public final class PromptfooShape implements ToolShape {
  private static final String VARS = "vars";
  private static final String EXPECTED = "__expected";
  private static final Pattern ASSERTION = Pattern.compile("assert|(?i)__expected\\d*");
  private static final String METADATA_PREFIX = "__metadata:";
  private static final Pattern METADATA = Pattern.compile(METADATA_PREFIX + ".+");
  private static final int MAX_COMBINATIONS = 1_000;

  /**
   * A test inherits the default variables, and stands for one row for each value of a list of
   * texts.
   */
  @Override
  public List<ObjectNode> rewrite(ObjectNode row, Reading reading) {
    boolean configured = PromptfooConfig.isConfig(reading.settings());
    if (!row.has(VARS)) {
      if (isTable(ColumnMapping.keysOf(row))
          || (!configured && !row.has("assert"))
          || ColumnMapping.hasInput(ColumnMapping.keysOf(row), Fields.NONE)
          || reading.isNamedByUser("input")) {
        return List.of(row);
      }
      if (!row.has("assert") && !row.has("description")) {
        // A table of variables alone, whose assertions are all in the configuration.
        return List.of(
            Json.object().<ObjectNode>setAll(row).set(EXPECTED, MissingNode.getInstance()));
      }
    }
    JsonNode defaults = PromptfooConfig.defaults(reading);
    JsonNode own = row.path(VARS);
    if (own.isTextual()) {
      String path = own.asText().replace(PromptfooConfig.FILE, "");
      own =
          PromptfooConfig.load(TextNode.valueOf(PromptfooConfig.FILE + path), reading)
              .filter(JsonNode::isObject)
              .orElse(own);
    }
    if (!own.isObject() && !Json.isBlank(own)) {
      return List.of(row);
    }
    ObjectNode vars = Json.object();
    Stream.of(defaults.path(VARS), own).forEach(some -> some.forEachEntry(vars::set));
    reading.allowNoInput();
    boolean expands =
        Stream.of(row, defaults)
            .noneMatch(test -> test.at("/options/disableVarExpansion").asBoolean());
    List<ObjectNode> rows = new ArrayList<>();
    List<ObjectNode> combinations = expands ? combinations(vars) : List.of(vars);
    for (ObjectNode one : combinations) {
      ObjectNode test = Json.object().<ObjectNode>setAll(row).set(VARS, one);
      if (combinations.size() > 1 && row.hasNonNull("id")) {
        test.put("id", Json.text(row.path("id")) + "-" + (rows.size() + 1));
      }
      rows.add(test);
    }
    return rows;
  }

  private static List<ObjectNode> combinations(ObjectNode vars) {
    List<ObjectNode> all = List.of(vars);
    for (Map.Entry<String, JsonNode> variable : vars.properties()) {
      JsonNode values = variable.getValue();
      if (values.path(0).isTextual()) {
        if ((long) all.size() * values.size() > MAX_COMBINATIONS) {
          throw new InvalidInputException(
              "The lists in this test's vars make more than "
                  + MAX_COMBINATIONS
                  + " rows. Shorten them, or set options.disableVarExpansion.");
        }
        all =
            all.stream()
                .flatMap(
                    some ->
                        values
                            .valueStream()
                            .map(
                                value ->
                                    Json.object()
                                        .<ObjectNode>setAll(some)
                                        .<ObjectNode>set(variable.getKey(), value)))
                .toList();
      }
    }
    return all;
  }

  @Override
  public void claimColumns(ColumnMapping columns) {
    for (String key : columns.unclaimed()) {
      if (METADATA.matcher(key).matches()) {
        columns.claim(key, Role.IN_METADATA, key.substring(METADATA_PREFIX.length()));
      } else if (ASSERTION.matcher(key).matches()) {
        columns.claim(key, Role.ASSERTION, key);
      }
    }
    if (isTable(columns.keys())) {
      columns.ignoreUsualNames();
      columns.prefixNewMetadata(METADATA_PREFIX);
    } else if (columns.keys().stream().anyMatch(METADATA.asMatchPredicate())) {
      columns.prefixNewMetadata("metadata.");
    }
  }

  @Override
  public void claimLeftovers(ColumnMapping columns) {
    for (String key : columns.unclaimed()) {
      if (key.equals("__description")) {
        columns.claim(key, Role.OTHER, "description");
      } else if (isTable(columns.keys()) && !key.startsWith("__")) {
        columns.claim(key, Role.IN_INPUTS, key);
      }
    }
  }

  @Override
  public void complete(RowBuilder row, Reading reading) {
    // An exported row keeps its assertions in metadata, beside what they became.
    row.unused()
        .keySet()
        .removeIf(
            column ->
                column.startsWith("metadata.")
                    && ASSERTION.matcher(column.substring("metadata.".length())).matches());
    boolean hasVars = row.columns().isTakenFrom("input", VARS) || isTable(row.columns().keys());
    if (!hasVars && row.assertions().isEmpty() && !PromptfooConfig.isConfig(reading.settings())) {
      return;
    }
    JsonNode defaults = PromptfooConfig.defaults(reading);
    if (hasVars) {
      defaults
          .path(VARS)
          .forEachEntry(
              (name, value) -> {
                if (!row.source().has(name)) {
                  row.inputs().putIfAbsent(name, value);
                }
              });
      loadFiles(row, reading);
    }
    ObjectNode values = Json.object();
    row.source().forEachEntry((key, value) -> values.set(key.replaceFirst("^vars\\.", ""), value));
    Vars vars = new Vars(values.setAll(row.inputs()));
    new PromptfooAssertions(row, reading, vars).carryOver(defaults);
    row.unused()
        .keySet()
        .removeIf(
            column ->
                vars.isUsed(column)
                    || (column.endsWith("description") && !row.assertions().isEmpty()));
    if (hasVars) {
      withholdExpectations(row, reading, vars);
    }
  }

  private static void loadFiles(RowBuilder row, Reading reading) {
    for (Map.Entry<String, JsonNode> variable : List.copyOf(row.inputs().properties())) {
      JsonNode value = variable.getValue();
      List<JsonNode> loaded =
          (value.isArray() ? value.valueStream() : Stream.of(value))
              .map(
                  item ->
                      PromptfooConfig.load(item, reading)
                          .orElseGet(
                              () -> {
                                row.metadata().withArrayProperty(Example.UNSENT_FILES).add(item);
                                return item;
                              }))
              .toList();
      row.inputs()
          .set(variable.getKey(), value.isArray() ? Json.array().addAll(loaded) : loaded.get(0));
    }
  }

  /** promptfoo sends a variable only where a prompt names it, but a target here gets all inputs. */
  private static void withholdExpectations(RowBuilder row, Reading reading, Vars vars) {
    row.settleInputs();
    for (String name : ColumnMapping.keysOf(row.inputs())) {
      boolean named = Expectations.byName(name) || ColumnNames.is("expected", name);
      boolean compared =
          vars.isUsedWhole(name) && !ColumnNames.is("input", name) && !name.equals("context");
      if (row.inputs().size() == 1
          || !(named || compared)
          || (row.source().has(VARS) && reading.isNamedByUser("input"))) {
        continue;
      }
      Optional<String> prompts = PromptfooConfig.prompts(reading);
      if (prompts.filter(text -> Vars.standsIn(name, text)).isPresent()) {
        continue;
      }
      String column = row.source().has(VARS) ? VARS + "." + name : name;
      row.withhold(column, name, row.inputs().remove(name));
      if (vars.isUsed(name)) {
        row.unused().remove(column);
      }
      if (!Expectations.byName(name) && !(compared && (named || prompts.isPresent()))) {
        reading.guess(
            "The variable \"%s\" seems to hold an expectation, so the target does not get it. To send it, name it in a prompt of the promptfoo configuration%s."
                .formatted(name, row.source().has(VARS) ? ", or pass --field input=vars" : ""));
      }
    }
  }

  private static boolean isTable(List<String> keys) {
    return keys.stream()
        .anyMatch(key -> key.regionMatches(true, 0, EXPECTED, 0, EXPECTED.length()));
  }
}
