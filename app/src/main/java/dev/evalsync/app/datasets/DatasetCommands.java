package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.schemas.rows.Example;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The commands that read and write dataset files, by name. */
public final class DatasetCommands {
  private DatasetCommands() {}

  public static Map<String, Supplier<Object>> all(Environment environment) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("export", () -> new ExportCommand(environment));
    return commands;
  }

  /** A dataset's rows, synced in memory or as they stand. */
  public static List<Example> examples(
      Config config, DatasetConfig dataset, boolean sync, Environment environment) {
    List<Example> rows = DatasetOptions.read(dataset, environment).examples();
    return sync ? rows.stream().map(row -> config.rule().apply(row).example()).toList() : rows;
  }
}
