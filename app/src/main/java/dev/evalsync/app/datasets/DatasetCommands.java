package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.SourceConfig;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.sync.SyncRule;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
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

  /** A dataset's rows, synced in memory or as they stand. */
  public static List<Example> examples(
      Config config, DatasetConfig dataset, boolean sync, Environment environment) {
    return sync
        ? synced(config.rule(dataset), dataset, environment)
        : DatasetOptions.read(dataset, environment).examples();
  }

  /** A dataset's rows after this rule. */
  public static List<Example> synced(
      SyncRule rule, DatasetConfig dataset, Environment environment) {
    List<Example> rows = new ArrayList<>();
    SourceConfig.Scan scan =
        DatasetOptions.scan(dataset, environment, row -> rows.add(row.example()));
    EarlierNotes earlier = earlierNotes(scan, rows, environment);

    rows.replaceAll(row -> rule.apply(row, earlier.of(row.id())).example());
    return rows;
  }

  /** Looks the rows up in history, and says so if a gap in it left one diverged. */
  static EarlierNotes earlierNotes(
      SourceConfig.Scan scan, List<Example> rows, Environment environment) {
    EarlierNotes earlier = scan.history().apply(rows);
    earlier.warning().ifPresent(warning -> environment.err().println(Texts.oneLine(warning)));
    return earlier;
  }
}
