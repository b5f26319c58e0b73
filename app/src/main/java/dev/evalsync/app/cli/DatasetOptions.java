package dev.evalsync.app.cli;

import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.SourceConfig;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.Remarks;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code PATH} of a command that reads a dataset, and how to read it. */
public final class DatasetOptions {
  private static final int WARNINGS_SHOWN = 20;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "A dataset file, a folder of them, or a configured dataset's name. Default: the only"
              + " configured dataset.")
  private @Nullable String path;

  @Option(
      names = "--field",
      paramLabel = "PART=COLUMN",
      description = "The column that holds id, input, expected or notes.")
  private Map<String, String> fields = new HashMap<>();

  /** The dataset's settings, with {@code --field} applied. */
  public DatasetConfig select(Config config, Environment environment) {
    if (path != null) {
      return config.select(path, environment.folder()).withFields(fields);
    }
    if (config.datasets().size() != 1) {
      throw new InvalidInputException(
          "Say which dataset: PATH is a file, a folder, or a name from evalsync.yml.");
    }
    return config.datasets().get(0).withFields(fields);
  }

  /** Reads the rows as the source has them, and prints what the reader has to say. */
  public static Dataset read(DatasetConfig dataset, Environment environment) {
    List<Dataset.Row> rows = new ArrayList<>();
    return new Dataset(rows, scan(dataset, environment, rows::add).remarks());
  }

  /** As {@link #read}, but hands over each row and keeps none. */
  public static SourceConfig.Scan scan(
      DatasetConfig dataset, Environment environment, Consumer<Dataset.Row> each) {
    SourceConfig source =
        dataset
            .source()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "Dataset %s has no source; only the service has its rows. Get them from GET /api/v1/datasets/%s/examples."
                            .formatted(dataset.name(), dataset.name())));
    AtomicBoolean any = new AtomicBoolean();
    SourceConfig.Scan scan =
        source.scan(
            dataset.reader(),
            row -> {
              any.set(true);
              each.accept(row);
            });
    print(scan.remarks(), environment);
    // A gate over nothing would pass.
    if (!any.get()) {
      throw new InvalidInputException(
          source.place()
              + " holds no rows. Rows are read from .jsonl, .json, .yaml, .csv, .tsv and .md"
              + " files.");
    }
    return scan;
  }

  public static void print(Remarks remarks, Environment environment) {
    Stream.concat(remarks.columns().stream(), remarks.warnings().stream().limit(WARNINGS_SHOWN))
        .forEach(remark -> environment.err().println(Texts.oneLine(remark.toString())));
    if (remarks.warnings().size() > WARNINGS_SHOWN) {
      environment
          .err()
          .println(
              "… and "
                  + Texts.count(remarks.warnings().size() - WARNINGS_SHOWN, "more warning")
                  + ".");
    }
  }
}
