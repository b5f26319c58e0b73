package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.formats.DatasetWriter;
import dev.evalsync.formats.FileFormats;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "export",
    sortOptions = false,
    description = "Print the rows, synced. Each format reads back to the same rows.",
    footer = {"", "Example:", "  evalsync export evals/ --to csv > dataset.csv"})
final class ExportCommand implements Callable<Integer> {
  private final Environment environment;

  @Mixin private final DatasetOptions datasetOptions = new DatasetOptions();

  @Option(
      names = {"--to", "--format"},
      paramLabel = "FORMAT",
      description = "jsonl (one canonical row a line, the default), json, yaml (matchspec) or csv.")
  private String to = "jsonl";

  @Option(names = "--no-sync", description = "Print the rows as they stand.")
  private boolean noSync;

  @Mixin private final CommonOptions common = new CommonOptions();

  ExportCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    DatasetWriter writer = FileFormats.writer(to);
    Config config = common.config(environment);
    DatasetConfig dataset = datasetOptions.select(config, environment);
    writer.write(
        dataset.name(),
        environment.loader(dataset).examples(config.rule(dataset), !noSync),
        environment.out());
    return CommandOutput.requireComplete(environment);
  }
}
