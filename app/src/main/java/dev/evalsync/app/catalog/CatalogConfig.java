package dev.evalsync.app.catalog;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.catalog.config.ConfigSource;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Finds the catalog's keys: under {@code catalog:} in evalsync.yml, or in a schemaflux.yml. */
final class CatalogConfig {
  private static final List<String> OWN_FILES = List.of("schemaflux.yml", "schemaflux.yaml");
  private static final List<String> OWN_KEYS =
      List.of("input", "site", "output", "passes", "backends");

  private CatalogConfig() {}

  /** Whether a file's top level holds the catalog's keys and not evalsync's. */
  static boolean isOwnFile(Path file, Section root) {
    return OWN_FILES.contains(String.valueOf(file.getFileName()))
        || (!file.endsWith("evalsync.yml") && OWN_KEYS.stream().anyMatch(root::has));
  }

  static ConfigSource ofOwnFile(Path file, Section root, Environment environment) {
    ObjectNode keys = Json.object();
    root.keys().forEach(key -> keys.set(key, root.raw(key)));
    return new ConfigSource(file, "", keys, environment.variables());
  }

  /** The keys in an evalsync.yml, or else those of the schemaflux.yml beside it. */
  static Optional<ConfigSource> find(Path file, Section root, Environment environment) {
    if (root.has("catalog")) {
      if (!root.raw("catalog").isObject()) {
        throw root.error("catalog", "must hold keys and values.");
      }
      return Optional.of(
          new ConfigSource(file, "catalog.", root.raw("catalog"), environment.variables()));
    }
    return OWN_FILES.stream()
        .map(root::beside)
        .filter(Files::isRegularFile)
        .findFirst()
        .map(own -> ofOwnFile(own, Section.read(own, environment::secret), environment));
  }

  /** For a folder that is named with no configuration: a searchable site, and dataset.json. */
  static ConfigSource defaults(Path file, Environment environment) {
    ObjectNode keys = Json.object();
    ObjectNode backends = keys.putObject("backends").put("search", true);
    backends.putObject("json").put("enabled", true).put("combinedFile", "dataset.json");
    return new ConfigSource(file, "", keys, environment.variables());
  }

  /** The time of a build: {@code SOURCE_DATE_EPOCH}, or the clock's. */
  static Instant now(Environment environment) {
    String epoch = environment.variables().getOrDefault("SOURCE_DATE_EPOCH", "").strip();
    if (epoch.isEmpty()) {
      return environment.clock().instant();
    }
    if (!epoch.matches("\\d{1,11}")) {
      throw new InvalidInputException(
          "SOURCE_DATE_EPOCH must be the seconds since 1970, such as 1773532800.");
    }
    return Instant.ofEpochSecond(Long.parseLong(epoch));
  }
}
