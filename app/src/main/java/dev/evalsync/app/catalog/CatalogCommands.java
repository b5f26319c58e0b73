package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Environment;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The catalog's commands, by name. */
public final class CatalogCommands {
  private CatalogCommands() {}

  public static Map<String, Supplier<Object>> all(Environment environment) {
    return new LinkedHashMap<>();
  }
}
