package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.DatasetCommand;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetWriter;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.schemas.Texts;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "export",
    description = "Print the rows, synced. Each format reads back to the same rows.",
    footer = {"", "Example:", "  evalsync export evals/ --to csv > dataset.csv"})
public final class ExportCommand extends DatasetCommand {

  @Option(
      names = {"--to", "--format"},
      paramLabel = "FORMAT",
      description = "jsonl (one canonical row a line, the default), json, yaml (matchspec) or csv.")
  private String to = "jsonl";

  @Option(names = "--no-sync", description = "Print the rows as they stand.")
  private boolean noSync;

  @Override
  public Integer call() {
    DatasetWriter writer = FileFormats.writer(to);
    Config config = readConfig();
    DatasetConfig dataset = dataset(config);
    Dataset read = loader(dataset).read(config.rule(dataset), !noSync);
    read.remarks().findingLines().stream().map(Texts::oneLine).forEach(err()::println);
    writer.write(read.remarks().title().orNamed(dataset.name()), read.examples(), out());
    return requireCompleteOutput();
  }
}
