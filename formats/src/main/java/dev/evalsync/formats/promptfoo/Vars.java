package dev.evalsync.formats.promptfoo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.schemas.json.Json;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A test's variables. It fills them into templates, and notes which of them were used so. */
final class Vars {
  /** A plain variable. Filters and expressions are code of a kind, and are not run. */
  private static final Pattern PLACE =
      Pattern.compile("\\{\\{\\s*([\\w.-]+)\\s*(\\|\\s*(?:trim|safe)\\s*)?}}");

  private final ObjectNode values;
  private final Set<String> used = new HashSet<>();
  private final Set<String> usedWhole = new HashSet<>();

  Vars(ObjectNode values) {
    this.values = values;
  }

  static boolean standsIn(String name, String template) {
    return Pattern.compile("\\{[{%][^}]*\\b" + Pattern.quote(name) + "\\b")
        .matcher(template)
        .find();
  }

  boolean isUsed(String name) {
    return used.contains(name);
  }

  /** Whether the variable is the whole value of an assertion. */
  boolean isUsedWhole(String name) {
    return usedWhole.contains(name);
  }

  /** The value with variables filled in, or nothing if it has a template that can't be filled. */
  Optional<JsonNode> fill(JsonNode value) {
    if (value.isArray()) {
      List<JsonNode> items = value.valueStream().map(this::fill).flatMap(Optional::stream).toList();
      return items.size() == value.size()
          ? Optional.of(Json.array().addAll(items))
          : Optional.empty();
    }
    String text = value.asText();
    if (!text.contains("{{") && !text.contains("{%")) {
      return Optional.of(value);
    }
    values
        .fieldNames()
        .forEachRemaining(
            name -> {
              if (standsIn(name, text)) {
                used.add(name);
              }
            });
    List<String> names = PLACE.matcher(text).results().map(place -> place.group(1)).toList();
    String rest = PLACE.matcher(text).replaceAll("");
    if (rest.contains("{{")
        || rest.contains("{%")
        || names.stream().anyMatch(name -> JsonPaths.find(values, name).isMissingNode())) {
      return Optional.empty();
    }
    if (rest.isBlank() && names.size() == 1) {
      usedWhole.add(names.get(0));
      return Optional.of(JsonPaths.find(values, names.get(0)));
    }
    return Optional.of(
        TextNode.valueOf(
            PLACE
                .matcher(text)
                .replaceAll(
                    place ->
                        Matcher.quoteReplacement(
                            Json.text(JsonPaths.find(values, place.group(1)))))));
  }
}
