package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Environment;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The catalog's commands, by name. */
public final class CatalogCommands {

  private CatalogCommands() {}

  public static Map<String, Supplier<Object>> all(Environment environment) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("build", () -> new BuildCommand(environment));
    commands.put("validate", () -> new ValidateCommand(environment));
    commands.put("graph", () -> new GraphCommand(environment));
    commands.put("watch", () -> new WatchCommand(environment));
    commands.put("duplicates", () -> new DuplicatesCommand(environment));
    return commands;
  }
}
