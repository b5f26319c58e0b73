package dev.evalsync.app.cli;

import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.SourceConfig;
import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.HashMap;
import java.util.Map;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code PATH} of a command that reads a dataset, and how to read it. */
public final class DatasetOptions {
  @Parameters(
      index = "0",
      paramLabel = "PATH",
      description = "A dataset file, a folder of them, or a configured dataset's name.")
  private String path = "";

  @Option(
      names = "--field",
      paramLabel = "PART=COLUMN",
      description = "The column that holds id, input, expected or notes.")
  private Map<String, String> fields = new HashMap<>();

  /** The dataset's settings, with {@code --field} applied. */
  public DatasetConfig select(Config config, Environment environment) {
    return config.select(path, environment.folder()).withFields(fields);
  }

  /** Reads the rows as the source has them, and prints what the reader has to say. */
  public static Dataset read(DatasetConfig dataset, Environment environment) {
    SourceConfig source =
        dataset
            .source()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "Dataset "
                            + dataset.name()
                            + " has no source; only the service has its rows. Get them from GET"
                            + " /api/v1/datasets/"
                            + dataset.name()
                            + "/examples."));
    Dataset read = source.readOnce(dataset.reader());
    read.warnings()
        .forEach(warning -> environment.err().println(Texts.oneLine(warning.toString())));
    return read;
  }
}
