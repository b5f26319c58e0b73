package dev.evalsync.app.datasets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.DatasetCommand;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.OnInterrupt;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.DatasetLoader;
import dev.evalsync.config.FilesSource;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetRewrite;
import dev.evalsync.formats.Remarks;
import dev.evalsync.ingest.folder.UnifiedDiff;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.ingest.hosted.HostedPublisher;
import dev.evalsync.ingest.hosted.HostedRowReader;
import dev.evalsync.ingest.hosted.HostedWriteBack;
import dev.evalsync.ingest.hosted.PublishReport;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.sync.pass.EarlierNotesLookup;
import dev.evalsync.sync.pass.SyncPass;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "sync",
    description = "Copy notes to where the judge reads them, in place. Only criteria change.",
    footer = {
      "",
      "Example:",
      "  evalsync sync evals/ --dry-run",
      "  evalsync sync langsmith:research",
      "  evalsync sync evals/ --publish langfuse:research"
    })
public final class SyncCommand extends DatasetCommand {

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

  @Option(
      names = "--allow-removals",
      description = "With --publish, also remove more than three rows there.")
  private boolean allowRemovals;

  @Option(
      names = "--take-over",
      description = "With --publish, also replace rows of the same ids from another source.")
  private boolean takeOver;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  /** The rows after the rule, which are collected only for --publish. */
  private final List<Example> synced = new ArrayList<>();

  /**
   * The rows that may be misread. Like diverged ones they wait for a person, and do not fail the
   * command.
   */
  private final Set<String> doubtful = new HashSet<>();

  /**
   * What was written to the source.
   *
   * @param place names it in the summary
   * @param preview what a dry run prints
   * @param details further keys for the JSON output
   */
  private record Changes(String place, String preview, ObjectNode details) {}

  @Override
  public Integer call() {
    Config config = readConfig();
    DatasetConfig dataset = dataset(config);
    SyncPass pass = new SyncPass(config.rule(dataset), takeNote, pin);
    Set<HostedPublisher.Leave> allowed = allowed();
    Optional<HostedDataset> destination =
        Optional.ofNullable(publish).map(name -> config.destination(name, dataset).open());
    Changes changes =
        dataset
            .source()
            .map(
                source ->
                    source.match(
                        files -> syncFiles(dataset, files, pass),
                        git -> syncInMemory(dataset, pass),
                        hosted -> syncHosted(hosted.rows(dataset.reader()), pass)))
            .orElseGet(() -> syncInMemory(dataset, pass));
    if (format == TextOrJson.TEXT) {
      out().append(dryRun ? changes.preview : "").flush();
      print(pass.summary(changes.place, dryRun));
    }
    Optional<PublishReport> published =
        destination.map(
            to -> new HostedPublisher(to, dataset.owner(), allowed).publish(synced, dryRun));
    if (format == TextOrJson.TEXT) {
      published.ifPresent(report -> print(report.summary()));
    } else {
      ObjectNode json = pass.toJson(dryRun).setAll(changes.details);
      published.ifPresent(report -> json.set("published", report.toJson()));
      out().println(Json.write(json));
    }
    boolean refusedAny =
        !doubtful.containsAll(pass.refusedIds())
            || published.filter(PublishReport::refusedAny).isPresent();
    return refusedAny ? Exit.FINDINGS : Exit.FINE;
  }

  private Set<HostedPublisher.Leave> allowed() {
    Set<HostedPublisher.Leave> allowed = EnumSet.noneOf(HostedPublisher.Leave.class);
    if (overwrite) {
      allowed.add(HostedPublisher.Leave.OVERWRITE);
    }
    if (allowRemovals) {
      allowed.add(HostedPublisher.Leave.REMOVE);
    }
    if (takeOver) {
      allowed.add(HostedPublisher.Leave.TAKE_OVER);
    }
    if (publish == null && !allowed.isEmpty()) {
      String flag = overwrite ? "--overwrite" : takeOver ? "--take-over" : "--allow-removals";
      throw new InvalidInputException(flag + " goes with --publish.");
    }
    return allowed;
  }

  private Changes syncFiles(DatasetConfig dataset, FilesSource files, SyncPass pass) {
    DatasetLoader.Scanned scanned = loader(dataset).forEachRow(row -> pass.inspect(row.example()));
    scanned.remarks().findings().stream()
        .filter(finding -> finding.rule().equals(Remarks.Finding.DOUBTFUL_READ))
        .forEach(finding -> doubtful.add(finding.id()));
    pass.begin(scanned.history());
    List<DatasetFile> all = DatasetFile.under(files.path());
    UnaryOperator<Example> change = row -> collect(pass.applyAndCount(row));
    BiConsumer<Dataset.Row, String> leave = (row, why) -> collect(pass.leave(row.example(), why));
    if (dryRun) {
      return preview(new DatasetEditor(dataset.fields()).edit(all, change, leave));
    }
    try (DatasetRewrite rewrite = new DatasetRewrite(dataset.fields());
        OnInterrupt hook = new OnInterrupt(() -> sayWhatChanged(rewrite.stop()))) {
      return changed(rewrite.apply(all, change, leave), "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void sayWhatChanged(List<String> files) {
    err()
        .println(
            files.isEmpty()
                ? "Interrupted. No file was changed."
                : "Interrupted after changing %s, each of them whole, from %s to %s. Run sync again for the rest."
                    .formatted(
                        Texts.count(files.size(), "file"),
                        Texts.oneLine(name(files.get(0))),
                        Texts.oneLine(name(files.get(files.size() - 1)))));
  }

  private Changes preview(List<DatasetEditor.Edit> edits) {
    String diff =
        edits.stream()
            .map(edit -> UnifiedDiff.of(name(edit.file().name()), edit))
            .collect(Collectors.joining());
    // A file can hold escape codes, which a terminal would obey.
    Changes changes =
        changed(
            edits.stream().map(edit -> edit.file().name()).toList(),
            environment().terminal() ? diff.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "") : diff);
    changes.details.put("diff", diff);
    return changes;
  }

  private Changes changed(List<String> files, String preview) {
    ObjectNode details = Json.object();
    files.stream().map(this::name).forEach(details.putArray("files")::add);
    return new Changes(Texts.count(files.size(), "file"), preview, details);
  }

  private Changes syncHosted(HostedRowReader rows, SyncPass pass) {
    HostedRowReader.Contents listed = rows.read();
    DatasetLoader.report(listed.dataset().remarks(), err()::println);
    listed.dataset().examples().forEach(pass::inspect);
    pass.begin(EarlierNotesLookup.NONE);
    HostedWriteBack.Result result =
        new HostedWriteBack(rows, pass::apply)
            .run(listed, dryRun, this::showProgress)
            .requireFinished();
    result.refused().forEach(pass::refuse);
    result.rows().forEach(row -> collect(pass.applyAndCount(row)));
    StringBuilder preview = new StringBuilder();
    result
        .written()
        .forEach((id, keys) -> preview.append(Texts.oneLine(id + ": " + Json.write(keys)) + "\n"));
    ObjectNode details = Json.object();
    details.putObject("written").setAll(result.written());
    return new Changes(rows.hosted().name(), preview.toString(), details);
  }

  /** Any other source is never written to, so only the rows that are published are synced. */
  private Changes syncInMemory(DatasetConfig dataset, SyncPass pass) {
    if (publish == null) {
      throw new InvalidInputException(
          "Dataset %s is not in files here. Run sync on its path in a checkout."
              .formatted(dataset.name()));
    }
    pass.begin(loader(dataset).forEachRow(row -> pass.inspect(collect(row.example()))).history());
    synced.replaceAll(pass::applyAndCount);
    return new Changes("the published copy", "", Json.object());
  }

  private Example collect(Example row) {
    if (publish != null) {
      synced.add(row);
    }
    return row;
  }

  private boolean showProgress(int written) {
    if (!dryRun && written > 0 && written % 100 == 0) {
      err().println("Wrote " + Texts.count(written, "row") + " so far.");
    }
    return true;
  }

  private String name(String file) {
    return Environment.relative(file, environment().folder());
  }

  /** In a dry run the standard output holds only the changes, so that 'git apply' can read it. */
  private void print(List<String> summary) {
    PrintWriter out = dryRun ? err() : out();
    summary.forEach(line -> out.println(Texts.oneLine(line)));
  }
}
