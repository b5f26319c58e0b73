package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.config.Config;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "export",
    sortOptions = false,
    description = "Print the rows, synced, one canonical row a line.",
    footer = {"", "Example:", "  evalsync export evals/ > dataset.jsonl"})
final class ExportCommand implements Callable<Integer> {
  enum To {
    JSONL
  }

  private final Environment environment;

  @Mixin private final DatasetOptions datasetOptions = new DatasetOptions();

  @Option(names = "--to", paramLabel = "FORMAT", description = "jsonl.")
  To to = To.JSONL;

  @Option(names = "--no-sync", description = "Print the rows as they stand.")
  private boolean noSync;

  @Mixin private final CommonOptions common = new CommonOptions();

  ExportCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Config config = common.config(environment);
    for (Example row :
        DatasetCommands.examples(
            config, datasetOptions.select(config, environment), !noSync, environment)) {
      environment.out().append(Json.write(row.toJson())).append('\n');
    }
    environment.out().flush();
    return Exit.FINE;
  }
}
