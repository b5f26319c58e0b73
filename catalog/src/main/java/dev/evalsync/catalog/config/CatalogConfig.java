package dev.evalsync.catalog.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The catalog's keys before they are read into {@link Settings}. They stand under {@code catalog:}
 * in evalsync.yml, or in a file of their own such as schemaflux.yml.
 *
 * @param variables the environment, whose {@code SCHEMAFLUX_} variables override the file
 */
public record CatalogConfig(Section keys, Map<String, String> variables) {
  private static final List<String> OWN_FILES = List.of("schemaflux.yml", "schemaflux.yaml");
  private static final List<String> TOP_KEYS =
      List.of("input", "site", "output", "passes", "backends");

  /** Whether a file's top level holds the catalog's keys and not evalsync's. */
  public static boolean isOwnFile(Section root) {
    Path file = root.file();
    return Files.exists(file)
        && (OWN_FILES.contains(String.valueOf(file.getFileName()))
            || (!file.endsWith("evalsync.yml") && TOP_KEYS.stream().anyMatch(root::has)));
  }

  /** The keys in an evalsync.yml, or else those of the schemaflux.yml beside it. */
  public static Optional<CatalogConfig> find(Section root, Map<String, String> variables) {
    Optional<Section> keys =
        root.has("catalog")
            ? Optional.of(root.section("catalog"))
            : OWN_FILES.stream()
                .map(root::beside)
                .filter(Files::isRegularFile)
                .findFirst()
                .map(file -> Section.read(file, root.variables().secrets()));
    return keys.map(found -> new CatalogConfig(found, variables));
  }

  /** For a folder that has no configuration: a searchable site, and dataset.json. */
  public static CatalogConfig defaults(Section root, Map<String, String> variables) {
    ObjectNode keys = Json.object();
    ObjectNode backends = keys.putObject("backends").put("search", true);
    backends.putObject("json").put("enabled", true).put("combinedFile", "dataset.json");
    return new CatalogConfig(root.withKeys(keys), variables);
  }

  /** Overrides one key, such as {@code input.drafts}, as a flag does. */
  public CatalogConfig with(String key, String value) {
    Map<String, String> changed = new HashMap<>(variables);
    changed.put(variableFor(key), value);
    return new CatalogConfig(keys, changed);
  }

  /** Overrides one key with a path that is relative to the current folder. */
  public CatalogConfig with(String key, Path path) {
    boolean fileIsHere = keys.file().getParent() == null;
    return with(key, (fileIsHere ? path : path.toAbsolutePath()).toString());
  }

  public CatalogConfig withFields(Fields fields) {
    CatalogConfig changed = this;
    for (Map.Entry<String, String> field : fields.columns().entrySet()) {
      changed = changed.with("input.fields." + field.getKey(), field.getValue());
    }
    return changed;
  }

  /** Sends both the site and the data files to this folder. */
  public CatalogConfig withOutput(Path folder) {
    return with("output.dir", folder).with("backends.html.outputDir", folder);
  }

  public Settings settings() {
    return Settings.read(
        keys.withOverrides(key -> Optional.ofNullable(variables.get(variableFor(key)))));
  }

  /** The time of a build: {@code SOURCE_DATE_EPOCH} if it is set, or else the clock's. */
  public Instant buildTime(Clock clock) {
    String epoch = variables.getOrDefault("SOURCE_DATE_EPOCH", "").strip();
    if (epoch.isEmpty()) {
      return clock.instant();
    }
    if (!epoch.matches("\\d{1,11}")) {
      throw new InvalidInputException(
          "SOURCE_DATE_EPOCH must be the seconds since 1970, such as 1773532800.");
    }
    return Instant.ofEpochSecond(Long.parseLong(epoch));
  }

  private static String variableFor(String key) {
    return "SCHEMAFLUX_" + key.replace('.', '_').toUpperCase(Locale.ROOT);
  }

  /** Leaves out the variables, which hold secrets. */
  @Override
  public String toString() {
    return keys.file().toString();
  }
}
