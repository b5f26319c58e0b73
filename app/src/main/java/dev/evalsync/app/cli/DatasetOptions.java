package dev.evalsync.app.cli;

import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.HostedConfig;
import dev.evalsync.config.SourceConfig;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.Remarks;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The {@code PATH} of a command that reads a dataset, and how to read it. */
public final class DatasetOptions {
  private static final int WARNINGS_SHOWN = 20;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "A dataset file, a folder of them, a configured dataset's name, langsmith:NAME or"
              + " langfuse:NAME. Default: the only configured dataset.")
  private @Nullable String path;

  @Mixin private final FieldOption named = new FieldOption();

  /** The dataset's settings, with {@code --field} applied. */
  public DatasetConfig select(Config config, Environment environment) {
    if (path != null) {
      return config.select(path, environment.folder()).withFields(named.fields());
    }
    if (config.datasets().size() != 1) {
      throw new InvalidInputException(
          config.datasets().isEmpty()
              ? "Say which dataset: add the PATH of a file or a folder, or set one up with"
                  + " 'evalsync init PATH'."
              : "Say which dataset: add the PATH of a file or a folder, or one of "
                  + String.join(", ", config.known().configured())
                  + ".");
    }
    return config.datasets().get(0).withFields(named.fields());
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
    SourceConfig.Scan scan = source.scan(dataset.reader(), each);
    print(scan.remarks(), environment);
    return scan;
  }

  /** As {@link #scan}, for a command that would otherwise call an empty dataset fine. */
  public static SourceConfig.Scan scanSome(
      DatasetConfig dataset, Environment environment, Consumer<Dataset.Row> each) {
    AtomicBoolean any = new AtomicBoolean();
    SourceConfig.Scan scan = scan(dataset, environment, each.andThen(row -> any.set(true)));
    if (!any.get()) {
      SourceConfig source = dataset.source().orElseThrow();
      throw new InvalidInputException(
          source.address()
              + " holds no rows."
              + (source instanceof HostedConfig
                  ? ""
                  : " Rows are read from .jsonl, .json, .yaml, .csv, .tsv and .md files."));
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
