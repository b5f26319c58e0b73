package dev.evalsync.app.runs;

import dev.evalsync.app.cli.Environment;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The commands that score, by name. */
public final class RunCommands {
  private RunCommands() {}

  public static Map<String, Supplier<Object>> all(Environment environment) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("run", () -> new RunCommand(environment));
    return commands;
  }
}
