package dev.evalsync.app.datasets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.config.Config;
import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.FilesSource;
import dev.evalsync.app.config.SourceConfig;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.formats.DatasetEditor;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.sync.Synced;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sync",
    sortOptions = false,
    description = "Copy notes to where the judge reads them, in place. Only criteria change.",
    footer = {"", "Example:", "  evalsync sync evals/ --dry-run"})
final class SyncCommand implements Callable<Integer> {
  private final Environment environment;

  @Mixin private final DatasetOptions datasetOptions = new DatasetOptions();

  @Option(names = "--dry-run", description = "Print the diff, and write nothing.")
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

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private Printed.Format format = Printed.Format.TEXT;

  @Mixin private final CommonOptions common = new CommonOptions();

  private final Map<Synced.Action, Integer> actions = new EnumMap<>(Synced.Action.class);
  private final Map<String, String> diverged = new LinkedHashMap<>();
  private int rows;

  SyncCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Config config = common.config(environment);
    DatasetConfig dataset = datasetOptions.select(config, environment);
    if (!(dataset.source().orElse(null) instanceof FilesSource files)) {
      throw new InvalidInputException(
          "Dataset "
              + dataset.name()
              + " is not in files here. Run sync on its path in a checkout.");
    }
    if (!Collections.disjoint(takeNote, pin)) {
      throw new InvalidInputException(
          "A row can't be given to both --take-note and --pin. Choose one.");
    }
    Set<String> unknown = new LinkedHashSet<>(takeNote);
    unknown.addAll(pin);
    List<Example> unexplained = new ArrayList<>();
    SourceConfig.Scan scan =
        DatasetOptions.scan(
            dataset,
            environment,
            row -> {
              if (!unknown.remove(row.example().id())
                  && row.example().unexplainedCopy().isPresent()) {
                unexplained.add(row.example());
              }
            });
    if (!unknown.isEmpty()) {
      throw new InvalidInputException(
          "There is no row \""
              + String.join("\" or \"", unknown)
              + "\". 'evalsync check' shows the ids.");
    }
    EarlierNotes earlier = DatasetCommands.earlierNotes(scan, unexplained, environment);
    List<DatasetEditor.Edit> edits =
        new DatasetEditor(dataset.fields())
            .edit(DatasetFile.under(files.path()), row -> sync(row, config.rule(), earlier));
    if (!dryRun) {
      AtomicFiles.apply(edits);
    }
    if (format == Printed.Format.JSON) {
      printJson(edits);
    } else {
      printText(edits);
    }
    return Exit.FINE;
  }

  private Example sync(Example row, SyncRule rule, EarlierNotes earlier) {
    Synced synced;
    if (takeNote.contains(row.id())) {
      synced = SyncRule.takeNote(row);
    } else if (pin.contains(row.id())) {
      synced = SyncRule.pin(row);
    } else {
      synced = rule.apply(row, earlier.of(row.id()));
    }
    rows++;
    if (!synced.example().equals(row)) {
      actions.merge(synced.action(), 1, Integer::sum);
    } else if (synced.state() == SyncState.DIVERGED) {
      diverged.put(row.id(), CheckReport.diverged(row));
    }
    return synced.example();
  }

  private int changed() {
    return actions.values().stream().mapToInt(Integer::intValue).sum();
  }

  private String name(DatasetEditor.Edit edit) {
    return Printed.file(edit.file().name(), environment.folder());
  }

  private void printText(List<DatasetEditor.Edit> edits) {
    // With --dry-run the diff is the data, fit for 'git apply'.
    PrintWriter messages = dryRun ? environment.err() : environment.out();
    if (dryRun) {
      for (DatasetEditor.Edit edit : edits) {
        String diff = Diffs.unified(name(edit), edit);
        environment
            .out()
            .append(environment.terminal() ? diff.replaceAll("[\\p{Cc}&&[^\\n\\t]]", "") : diff)
            .flush();
      }
    }
    StringJoiner done = new StringJoiner(", ");
    actions.forEach(
        (action, count) ->
            done.add(
                switch (action) {
                  case COPY_NOTE -> Texts.count(count, "note") + " copied";
                  case REFRESH_STAMP -> Texts.count(count, "stamp") + " refreshed";
                  case DEFAULT_FAILURE_MODE ->
                      Texts.count(count, "row") + " given the default failure mode";
                  case PIN -> Texts.count(count, "row") + " pinned";
                  case NONE -> throw new IllegalStateException("A row changed with no action");
                }));
    messages.println(
        edits.isEmpty()
            ? "Nothing to change in " + Texts.count(rows, "row") + "."
            : String.format(
                Locale.ROOT,
                "%s %,d of %s in %s: %s.",
                dryRun ? "Would change" : "Changed",
                changed(),
                Texts.count(rows, "row"),
                Texts.count(edits.size(), "file"),
                done));
    diverged.forEach(
        (id, advice) -> messages.println(Texts.oneLine("Left diverged: " + id + ": " + advice)));
  }

  private void printJson(List<DatasetEditor.Edit> edits) {
    ObjectNode report =
        Json.object().put("rows", rows).put("changed", changed()).put("dry_run", dryRun);
    ObjectNode counts = report.putObject("actions");
    EnumSet.complementOf(EnumSet.of(Synced.Action.NONE))
        .forEach(action -> counts.put(action.label(), actions.getOrDefault(action, 0)));
    edits.stream().map(this::name).forEach(report.putArray("files")::add);
    diverged.keySet().forEach(report.putArray("diverged")::add);
    if (dryRun) {
      report.put(
          "diff",
          edits.stream()
              .map(edit -> Diffs.unified(name(edit), edit))
              .collect(Collectors.joining()));
    }
    environment.out().println(Json.write(report));
  }
}
