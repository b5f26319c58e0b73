package dev.evalsync.catalog.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.catalog.Violation;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * One mapping of the configuration. It remembers which keys were asked for, so that the others can
 * be named in warnings, and lets a {@code SCHEMAFLUX_} variable stand in for any of them.
 */
final class Keys {
  private final ConfigSource source;
  private final String path;
  private final JsonNode node;
  private final List<Violation> warnings;
  private final Set<String> asked = new HashSet<>();
  private final Map<String, Keys> children = new LinkedHashMap<>();

  Keys(ConfigSource source) {
    this(source, "", source.keys(), new ArrayList<>());
  }

  private Keys(ConfigSource source, String path, JsonNode node, List<Violation> warnings) {
    this.source = source;
    this.path = path;
    this.node = node;
    this.warnings = warnings;
  }

  Keys under(String key) {
    JsonNode value = value(key);
    if (!value.isObject() && !value.isMissingNode()) {
      throw error(key, "must hold keys and values.");
    }
    return child(key, value);
  }

  /** A mapping that may be left out, or be written as just {@code true} or {@code false}. */
  Keys switchable(String key) {
    JsonNode value = value(key);
    return value.isBoolean() ? child(key, Json.object().set("enabled", value)) : under(key);
  }

  Keys child(String key, JsonNode value) {
    return children.computeIfAbsent(key, k -> new Keys(source, path + k + ".", value, warnings));
  }

  List<Keys> each(String key) {
    JsonNode list = value(key);
    if (!list.isArray() && !list.isMissingNode()) {
      throw error(key, "must be a list.");
    }
    List<Keys> items = new ArrayList<>();
    for (int i = 0; i < list.size(); i++) {
      if (!list.get(i).isObject()) {
        throw error(key + "[" + i + "]", "must hold keys and values.");
      }
      items.add(child(key + "[" + i + "]", list.get(i)));
    }
    return items;
  }

  JsonNode value(String key) {
    asked.add(key);
    String set =
        source
            .variables()
            .get("SCHEMAFLUX_" + (path + key).replace('.', '_').toUpperCase(Locale.ROOT));
    if (set != null) {
      return TextNode.valueOf(set);
    }
    return node.hasNonNull(key) ? node.get(key) : MissingNode.getInstance();
  }

  boolean has(String key) {
    return !value(key).isMissingNode();
  }

  String text(String key, String otherwise) {
    JsonNode value = value(key);
    if (value.isContainerNode()) {
      throw error(key, "must be a single value.");
    }
    return value.isMissingNode() ? otherwise : value.asText();
  }

  /** A list, or one text with commas between its items. */
  List<String> texts(String key, String... otherwise) {
    JsonNode value = value(key);
    if (value.isMissingNode()) {
      return List.of(otherwise);
    }
    if (value.isObject()) {
      throw error(key, "must be a list.");
    }
    List<String> items = new ArrayList<>();
    value.forEach(item -> items.add(Json.text(item)));
    return value.isArray() ? items : List.of(value.asText().strip().split("\\s*,\\s*(?![^{]*})"));
  }

  /** The first choice is the default. */
  String oneOf(String key, String... choices) {
    String value = text(key, choices[0]);
    if (!List.of(choices).contains(value)) {
      throw error(key, "must be one of " + String.join(", ", choices) + ".");
    }
    return value;
  }

  boolean flag(String key, boolean otherwise) {
    return has(key) ? oneOf(key, "true", "false").equals("true") : otherwise;
  }

  int whole(String key, int otherwise) {
    String value = text(key, String.valueOf(otherwise));
    if (!value.matches("\\d{1,9}")) {
      throw error(key, "must be a whole number, 0 or more.");
    }
    return Integer.parseInt(value);
  }

  double number(String key, double otherwise) {
    String value = text(key, String.valueOf(otherwise));
    if (!value.matches("\\d{0,6}\\.?\\d{1,20}")) {
      throw error(key, "must be a number, 0 or more.");
    }
    return Double.parseDouble(value);
  }

  double share(String key, double otherwise) {
    double value = number(key, otherwise);
    if (value > 1) {
      throw error(key, "must be a number from 0 to 1, such as 0.9.");
    }
    return value;
  }

  /** A path, relative to the configuration file. */
  Optional<Path> path(String key) {
    return has(key) ? Optional.of(beside(text(key, ""))) : Optional.empty();
  }

  Path beside(String name) {
    return source.file().resolveSibling(name).normalize();
  }

  /** A place below the output folder, with no slash at either end. */
  String inside(String key, String otherwise) {
    String place = text(key, otherwise).replaceAll("^(\\.?/+|\\.$)+|/+$", "");
    if (!place.isEmpty() && !SafePaths.staysInside(place)) {
      throw error(key, "must be a place inside the output folder.");
    }
    return place;
  }

  /** A file below the output folder. */
  String file(String key, String otherwise) {
    String file = inside(key, otherwise);
    if (file.isEmpty()) {
      throw error(key, "must be a file's name, such as " + otherwise + ".");
    }
    return file;
  }

  void warn(String key, String complaint) {
    warnings.add(
        new Violation(
            "", name(key), "config", source.file().toString(), 0, name(key) + " " + complaint));
  }

  InvalidInputException error(String key, String complaint) {
    return new InvalidInputException(source.file() + ": " + name(key) + " " + complaint);
  }

  /** All warnings, with one for each key that nothing asked for. Call it last. */
  List<Violation> finish() {
    for (Map.Entry<String, JsonNode> entry : node.properties()) {
      if (!asked.contains(entry.getKey())) {
        warn(entry.getKey(), "is not a supported key, and is ignored." + hint(entry.getKey()));
      }
    }
    children.values().forEach(Keys::finish);
    return warnings;
  }

  private String hint(String key) {
    LevenshteinDistance distance = new LevenshteinDistance(2);
    return asked.stream()
        .filter(
            known ->
                distance.apply(known.toLowerCase(Locale.ROOT), key.toLowerCase(Locale.ROOT)) >= 0)
        .sorted()
        .findFirst()
        .map(known -> " Did you mean " + known + "?")
        .orElse("");
  }

  private String name(String key) {
    return source.prefix() + path + key;
  }
}
