package dev.evalsync.formats;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What each key of a row stands for. It is worked out once for each set of keys. */
final class Columns {
  private static final Pattern DOTTED =
      Pattern.compile("(inputs|outputs|metadata)\\.(.+)|__metadata:(.+)");
  private static final Pattern PREFIXED = Pattern.compile("(?i)(input|output|metadata)s?[_.](.+)");
  private static final Pattern ASSERTION = Pattern.compile("assert|__expected\\d*");
  private static final List<String> CANONICAL =
      List.of("id", "inputs", "outputs", "metadata", "tags");

  /** Where these stand, "answer" and "response" are what a model said, not what it should say. */
  private static final Set<String> RECORDED =
      Set.of("contexts", "retrieved_contexts", "actual_output", "user_input");

  enum Role {
    ID,
    INPUT,
    EXPECTED,
    NOTES,
    TAGS,
    OUTPUTS,
    METADATA,
    ASSERTION,
    IN_INPUTS,
    IN_OUTPUTS,
    IN_METADATA,
    OTHER
  }

  /** {@code name} is the key that the value takes in the canonical row. */
  record Column(String key, Role role, String name) {}

  private final List<String> keys;
  private final Fields fields;
  private final boolean promptfooTable;
  private final Map<String, String> normals = new HashMap<>();
  private final Map<String, Column> columns = new LinkedHashMap<>();
  private final Map<String, String> taken = new LinkedHashMap<>();
  private final Map<String, String> passedOver = new HashMap<>();
  private final Set<String> namedFound = new HashSet<>();
  private final List<Column> all;

  /** {@code labelled} says that a person judged the row's {@code answer}. */
  Columns(List<String> keys, Fields fields, boolean labelled) {
    this.keys = keys;
    this.fields = fields;
    this.promptfooTable = keys.stream().anyMatch(key -> key.startsWith("__expected"));
    keys.forEach(key -> normals.put(key, ColumnNames.normal(key)));
    fields
        .columns()
        .forEach(
            (part, name) ->
                named(keys, name)
                    .ifPresent(
                        key -> {
                          if (columns.containsKey(key)) {
                            throw unclear("\"" + key + "\" is named for two parts", part);
                          }
                          take(part, key);
                          namedFound.add(part);
                        }));
    free().forEach(this::byFixedName);
    choose("id", Set.of());
    chooseInput();
    boolean recorded = labelled || !Collections.disjoint(RECORDED, normals.values());
    choose(
        "expected",
        !recorded
            ? Set.of()
            : labelled || normals.containsValue("contexts") || normals.containsValue("reference")
                ? Set.of("answer", "response", "output")
                : Set.of("response", "output"));
    choose("notes", Set.of());
    for (String key : free()) {
      Optional<String> known = ColumnNames.metadataKey(key);
      boolean variable =
          promptfooTable ? !key.startsWith("__") : key.equals("choices") && has(Role.INPUT);
      Role other = variable ? Role.IN_INPUTS : Role.OTHER;
      assign(
          key,
          known.isPresent() ? Role.IN_METADATA : other,
          known.orElse(key.equals("__description") ? "description" : key));
    }
    if (!has(Role.INPUT) && !has(Role.IN_INPUTS)) {
      String named = fields.columns().getOrDefault("input", "");
      throw unclear(
          named.isEmpty()
              ? "No column is known to hold the input"
              : "There is no column \"" + named + "\" to hold the input",
          "input");
    }
    this.all = keys.stream().map(key -> requireNonNull(columns.get(key))).toList();
  }

  static List<String> keys(JsonNode row) {
    List<String> keys = new ArrayList<>(row.size());
    row.fieldNames().forEachRemaining(keys::add);
    return keys;
  }

  /** Whether this has an input by any name, and so is a row rather than something around rows. */
  static boolean hasInput(JsonNode value, Fields fields) {
    return value.isObject()
        && (hasInput(keys(value), fields)
            || value.path("item").isObject()
            || !JsonPaths.find(value, fields.columns().getOrDefault("input", "")).isMissingNode());
  }

  static boolean hasInput(List<String> keys, Fields fields) {
    return named(keys, fields.columns().getOrDefault("input", "")).isPresent()
        || keys.stream()
            .anyMatch(
                key ->
                    ColumnNames.is("input", key)
                        || key.matches("(?i)inputs?[_.].+|__expected\\d*"));
  }

  private static Optional<String> named(List<String> keys, String name) {
    String normal = ColumnNames.normal(name);
    return keys.contains(name)
        ? Optional.of(name)
        : keys.stream()
            .filter(key -> !normal.isEmpty() && ColumnNames.normal(key).equals(normal))
            .findFirst();
  }

  private void byFixedName(String key) {
    Matcher dotted = DOTTED.matcher(key);
    if (dotted.matches()) {
      assign(
          key,
          within(requireNonNullElse(dotted.group(1), "metadata")),
          requireNonNullElse(dotted.group(2), dotted.group(3)));
    } else if (ASSERTION.matcher(key).matches()) {
      assign(key, Role.ASSERTION, key);
    } else {
      switch (requireNonNull(normals.get(key))) {
        case "outputs" -> assign(key, Role.OUTPUTS, key);
        case "metadata", "additional_metadata" -> assign(key, Role.METADATA, key);
        case "tags" -> assign(key, Role.TAGS, key);
        default -> {}
      }
    }
  }

  private void chooseInput() {
    if (promptfooTable || has(Role.IN_INPUTS)) {
      return;
    }
    if (!taken.containsKey("input") && free().containsAll(List.of("instruction", "input"))) {
      assign("instruction", Role.IN_INPUTS, "instruction");
    }
    choose("input", Set.of());
    if ("turns".equals(taken.get("input")) && free().contains("reference")) {
      // One reference for each turn; under "expected" a list would mean any one of them.
      assign("reference", Role.IN_OUTPUTS, "reference");
    }
    boolean prefixed = !taken.containsKey("input");
    for (String key : free()) {
      Matcher match = PREFIXED.matcher(key);
      if ("output_notes".equals(normals.get(key)) && !taken.containsKey("notes")) {
        take("notes", key);
      } else if (prefixed && match.matches()) {
        Role role = within(match.group(1));
        assign(key, role, match.group(2));
        if (role == Role.IN_INPUTS) {
          taken.merge("input", key, (some, more) -> some + "\" and \"" + more);
        }
      }
    }
  }

  private static Role within(String part) {
    return switch (Character.toLowerCase(part.charAt(0))) {
      case 'i' -> Role.IN_INPUTS;
      case 'o' -> Role.IN_OUTPUTS;
      default -> Role.IN_METADATA;
    };
  }

  private void choose(String part, Set<String> ruledOut) {
    String named = fields.columns().get(part);
    if (taken.containsKey(part) || "".equals(named)) {
      return;
    }
    List<Set<String>> groups = ColumnNames.usual(part);
    // Only the canonical name counts where the part is named, or has a place of its own.
    boolean placed =
        (part.equals("expected") || part.equals("notes"))
            && (promptfooTable || has(Role.OUTPUTS) || has(Role.IN_OUTPUTS));
    for (Set<String> group : named != null || placed ? groups.subList(0, 1) : groups) {
      List<String> found =
          free().stream()
              .filter(
                  key -> group.contains(normals.get(key)) && !ruledOut.contains(normals.get(key)))
              .toList();
      String winner = taken.get(part);
      if (winner != null) {
        found.forEach(key -> passedOver.put(key, winner));
      } else if (found.size() > 1) {
        throw unclear(
            "Each of \"" + String.join("\" and \"", found) + "\" could hold the " + part, part);
      } else if (found.size() == 1) {
        take(part, found.get(0));
      }
    }
  }

  private void take(String part, String key) {
    taken.put(part, key);
    assign(key, Role.valueOf(part.toUpperCase(Locale.ROOT)), part);
  }

  private void assign(String key, Role role, String name) {
    columns.put(key, new Column(key, role, name));
  }

  private List<String> free() {
    return keys.stream().filter(key -> !columns.containsKey(key)).toList();
  }

  private UnclearPartException unclear(String why, String part) {
    String listed = keys.isEmpty() ? "none" : Texts.shorten(String.join(", ", keys), 1000);
    return new UnclearPartException(why + ". The columns are: " + listed + ".", part, true);
  }

  private boolean has(Role role) {
    return columns.values().stream().anyMatch(column -> column.role == role);
  }

  List<Column> all() {
    return all;
  }

  /** The key that each part comes from. */
  Map<String, String> taken() {
    Map<String, String> ordered = new LinkedHashMap<>();
    Fields.PARTS.stream()
        .filter(taken::containsKey)
        .forEach(part -> ordered.put(part, taken.get(part)));
    return ordered;
  }

  /** Keys that would hold a part, each with the key that holds it in their place. */
  Map<String, String> passedOver() {
    return passedOver;
  }

  /** The parts for which the user's own column is among the keys. */
  Set<String> namedFound() {
    return namedFound;
  }

  boolean isCanonical() {
    return keys.equals(CANONICAL);
  }

  /** Whether the input is a whole conversation, which may end with the reply. */
  boolean isTranscript() {
    return "messages".equals(taken.get("input"));
  }

  /** What a table of these columns puts before a key of metadata. */
  String metadataPrefix() {
    if (promptfooTable) {
      return "__metadata:";
    }
    return keys.stream().anyMatch(key -> DOTTED.matcher(key).matches()) ? "metadata." : "";
  }
}
