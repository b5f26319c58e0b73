package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.Environment;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The commands that read and write dataset files, by name. */
public final class DatasetCommands {
  private DatasetCommands() {}

  public static Map<String, Supplier<Object>> all(Environment environment) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("init", () -> new InitCommand(environment));
    commands.put("check", () -> new CheckCommand(environment));
    commands.put("sync", () -> new SyncCommand(environment));
    commands.put("export", () -> new ExportCommand(environment));
    commands.put("import", () -> new ImportCommand(environment));
    return commands;
  }
}
