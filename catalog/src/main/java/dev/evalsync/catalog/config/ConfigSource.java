package dev.evalsync.catalog.config;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * The catalog's keys, and where they were found.
 *
 * @param file what messages name, and what relative paths start from
 * @param prefix what stands before a key in that file: nothing, or {@code catalog.}
 * @param variables the environment, whose {@code SCHEMAFLUX_} variables beat the file
 */
public record ConfigSource(Path file, String prefix, JsonNode keys, Map<String, String> variables) {
  /** This source with one key set, as a flag does it. The name is the key's path, with dots. */
  public ConfigSource with(String key, String value) {
    Map<String, String> changed = new HashMap<>(variables);
    changed.put("SCHEMAFLUX_" + key.replace('.', '_').toUpperCase(Locale.ROOT), value);
    return new ConfigSource(file, prefix, keys, changed);
  }

  /** This source with one key set to a path that starts from the current folder. */
  public ConfigSource with(String key, Path path) {
    boolean sameStart = file.getParent() == null;
    return with(key, (sameStart ? path : path.toAbsolutePath()).toString());
  }

  /** Leaves out the variables, which hold secrets. */
  @Override
  public String toString() {
    return file.toString();
  }
}
