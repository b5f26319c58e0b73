package dev.evalsync.catalog.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.json.Json;

/** Reads the kinds of value that only the catalog's configuration has. */
final class CatalogKeys {
  private CatalogKeys() {}

  /** A mapping that may also be written as just {@code true} or {@code false}. */
  static Section switchable(Section parent, String key) {
    JsonNode value = parent.raw(key);
    return parent.section(key, value.isBoolean() ? Json.object().set("enabled", value) : value);
  }

  /** One of the choices, of which the first is the default. */
  static String choice(Section keys, String key, String... choices) {
    return keys.oneOf(key, choices).orElse(choices[0]);
  }

  /** A path below the output folder, with no slash at either end. It may be empty. */
  static String outputPath(Section keys, String key, String otherwise) {
    String path = keys.text(key).orElse(otherwise).replaceAll("^(\\.?/+|\\.$)+|/+$", "");
    if (!path.isEmpty() && !SafePaths.staysInside(path)) {
      throw keys.error(key, "must be a place inside the output folder.");
    }
    return path;
  }

  static String outputFile(Section keys, String key, String otherwise) {
    String file = outputPath(keys, key, otherwise);
    if (file.isEmpty()) {
      throw keys.error(key, "must be a file's name, such as " + otherwise + ".");
    }
    return file;
  }
}
