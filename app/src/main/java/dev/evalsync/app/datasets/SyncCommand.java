package dev.evalsync.app.datasets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.FilesSource;
import dev.evalsync.config.HostedConfig;
import dev.evalsync.config.SourceConfig;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.ingest.hosted.HostedPublisher;
import dev.evalsync.ingest.hosted.HostedRowReader;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sync",
    sortOptions = false,
    description = "Copy notes to where the judge reads them, in place. Only criteria change.",
    footer = {
      "",
      "Example:",
      "  evalsync sync evals/ --dry-run",
      "  evalsync sync langsmith:research",
      "  evalsync sync evals/ --publish langfuse:research"
    })
final class SyncCommand implements Callable<Integer> {
  private final Environment environment;

  @Mixin private final DatasetOptions datasetOptions = new DatasetOptions();

  @Option(names = "--dry-run", description = "Print what would change, and write nothing.")
  private boolean dryRun;

  @Option(
      names = "--take-note",
      paramLabel = "ID",
      description = "Make this row's expected_behavior follow its note. Can be repeated.")
  private Set<String> takeNote = new LinkedHashSet<>();

  @Option(
      names = "--pin",
      paramLabel = "ID",
      description = "Keep this row's expected_behavior for its present note. Can be repeated.")
  private Set<String> pin = new LinkedHashSet<>();

  @Option(
      names = "--publish",
      paramLabel = "DEST",
      description = "Then mirror the synced rows to langsmith:NAME or langfuse:NAME.")
  private @Nullable String publish;

  @Option(
      names = "--overwrite",
      description = "With --publish, also replace rows that were edited there.")
  private boolean overwrite;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Mixin private final CommonOptions common = new CommonOptions();

  // The rows after the rule, which are kept only for --publish.
  private final List<Example> synced = new ArrayList<>();
  private final ObjectNode json = Json.object();

  SyncCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Config config = common.config(environment);
    DatasetConfig dataset = datasetOptions.select(config, environment);
    SyncPass pass = new SyncPass(config.rule(dataset), takeNote, pin);
    Optional<HostedPublisher> publisher = publisher(config, dataset);
    SourceConfig source = dataset.source().orElse(null);
    if (source instanceof FilesSource files) {
      syncFiles(dataset, files, pass);
    } else if (source instanceof HostedConfig hosted) {
      syncHosted(hosted.rows(dataset.reader()), pass);
    } else if (publisher.isPresent()) {
      syncInMemory(dataset, pass);
    } else {
      throw new InvalidInputException(
          "Dataset "
              + dataset.name()
              + " is not in files here. Run sync on its path in a checkout.");
    }
    Optional<PublishOutput> published =
        publisher.map(
            to -> new PublishOutput(to.destination(), to.publish(synced, dryRun), dryRun));
    if (format == TextOrJson.JSON) {
      published.ifPresent(output -> json.set("published", output.toJson()));
      environment.out().println(Json.write(json));
    } else {
      published.ifPresent(output -> output.print(messages()));
    }
    boolean anyLeft = published.filter(output -> !output.report().left().isEmpty()).isPresent();
    return anyLeft || pass.refusedAny() ? Exit.FINDINGS : Exit.FINE;
  }

  private Optional<HostedPublisher> publisher(Config config, DatasetConfig dataset) {
    if (publish == null) {
      if (overwrite) {
        throw new InvalidInputException("--overwrite goes with --publish.");
      }
      return Optional.empty();
    }

    return Optional.of(
        new HostedPublisher(
            config.destination(publish, dataset).open(), dataset.name(), overwrite));
  }

  /** With --dry-run the changes are the data, and a diff is fit for 'git apply'. */
  private PrintWriter messages() {
    return dryRun ? environment.err() : environment.out();
  }

  private void scan(DatasetConfig dataset, SyncPass pass, Consumer<Example> each) {
    SourceConfig.Scan scan =
        DatasetOptions.scanSome(
            dataset, environment, row -> each.andThen(pass::see).accept(row.example()));
    pass.begin(unexplained -> DatasetCommands.earlierNotes(scan, unexplained, environment));
  }

  private void syncFiles(DatasetConfig dataset, FilesSource files, SyncPass pass) {
    scan(dataset, pass, row -> {});
    List<DatasetEditor.Edit> edits =
        new DatasetEditor(dataset.fields())
            .edit(
                DatasetFile.under(files.path()),
                row -> {
                  Example after = pass.count(row);
                  if (publish != null) {
                    synced.add(after);
                  }
                  return after;
                });
    if (!dryRun) {
      AtomicFiles.apply(edits);
    }
    String diff =
        dryRun
            ? edits.stream()
                .map(edit -> Diffs.unified(name(edit), edit))
                .collect(Collectors.joining())
            : "";
    if (format == TextOrJson.JSON) {
      json.setAll(pass.toJson(dryRun));
      edits.stream().map(this::name).forEach(json.putArray("files")::add);
      if (dryRun) {
        json.put("diff", diff);
      }
    } else {
      environment
          .out()
          .append(environment.terminal() ? diff.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "") : diff)
          .flush();
      pass.print(Texts.count(edits.size(), "file"), dryRun, messages());
    }
  }

  private String name(DatasetEditor.Edit edit) {
    return Printed.file(edit.file().name(), environment.folder());
  }

  private void syncHosted(HostedRowReader rows, SyncPass pass) {
    HostedSync sync = new HostedSync(rows, pass, dryRun, environment);
    synced.addAll(sync.rows());
    if (format == TextOrJson.JSON) {
      json.setAll(pass.toJson(dryRun));
      json.putObject("written").setAll(sync.written());
      return;
    }
    if (dryRun) {
      sync.written()
          .forEach(
              (id, keys) -> environment.out().println(Texts.oneLine(id + ": " + Json.write(keys))));
    }
    pass.print(rows.store().name(), dryRun, messages());
  }

  /** A git source is never written to, so only what is published is synced. */
  private void syncInMemory(DatasetConfig dataset, SyncPass pass) {
    scan(dataset, pass, synced::add);
    synced.replaceAll(pass::count);
    if (format == TextOrJson.JSON) {
      json.setAll(pass.toJson(dryRun));
    } else {
      pass.print("the published copy", dryRun, messages());
    }
  }
}
