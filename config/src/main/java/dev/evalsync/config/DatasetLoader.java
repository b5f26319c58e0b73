package dev.evalsync.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.formats.Remarks;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.sync.pass.EarlierNotesLookup;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Reads a dataset from its source once, as the commands do.
 *
 * @param notices receives what a person should be told, one line at a time, such as a guessed
 *     column
 */
public record DatasetLoader(DatasetConfig dataset, Consumer<String> notices) {
  private static final int WARNINGS_SHOWN = 20;

  /** What a pass over the rows found apart from them. */
  public record Scanned(Remarks remarks, EarlierNotesLookup history) {}

  /** The rows as the source has them. */
  public Dataset read() {
    return read(SyncRule.DEFAULT, false);
  }

  /** The rows after the rule. The source is not changed. */
  public List<Example> readSynced(SyncRule rule) {
    return read(rule, true).examples();
  }

  /** The dataset after the rule if {@code sync} is set, and otherwise as the source has it. */
  public Dataset read(SyncRule rule, boolean sync) {
    return load(rule, sync).dataset();
  }

  /** {@code commit} is the one that a git source's rows were fetched from. */
  public record Loaded(Dataset dataset, Optional<String> commit) {}

  public Loaded load(SyncRule rule, boolean sync) {
    List<Dataset.Row> rows = new ArrayList<>();
    SourceConfig.Scan scan = scan(rows::add);
    Dataset read = new Dataset(rows, scan.remarks());
    if (!sync) {
      return new Loaded(read, scan.commit());
    }
    Map<String, List<String>> earlier = history(scan).find(read.examples());
    return new Loaded(
        read.map(row -> rule.apply(row, earlier.getOrDefault(row.id(), List.of())).example()),
        scan.commit());
  }

  /** Hands over each row and keeps none. An empty dataset is refused, so it passes no check. */
  public Scanned forEachRow(Consumer<Dataset.Row> each) {
    AtomicBoolean any = new AtomicBoolean();
    SourceConfig.Scan scan = scan(each.andThen(row -> any.set(true)));
    if (!any.get()) {
      String hint = " Rows are read from " + FileFormats.endings("and") + " files.";
      throw new InvalidInputException(
          source().address()
              + " holds no rows."
              + source().match(files -> hint, git -> hint, hosted -> ""));
    }
    return new Scanned(scan.remarks(), history(scan));
  }

  private SourceConfig source() {
    String message =
        "Dataset %1$s has no source; only the service has its rows. Get them from GET /api/v1/datasets/%1$s/examples."
            .formatted(dataset.name());
    return dataset.source().orElseThrow(() -> new InvalidInputException(message));
  }

  private SourceConfig.Scan scan(Consumer<Dataset.Row> each) {
    SourceConfig.Scan scan = source().scan(dataset.reader(), each);
    report(scan.remarks(), notices);
    return scan;
  }

  private EarlierNotesLookup history(SourceConfig.Scan scan) {
    return rows -> {
      EarlierNotes earlier = scan.history().apply(rows);
      earlier.warning().map(Texts::oneLine).ifPresent(notices);
      return earlier.byRow();
    };
  }

  /** Tells {@code notices} which columns a reader took, and its first warnings. */
  public static void report(Remarks remarks, Consumer<String> notices) {
    remarks.columns().forEach(taken -> notices.accept(Texts.oneLine(taken.toString())));
    warningsOf(remarks).forEach(notices);
  }

  /** A reader's first warnings, such as of a file or a sheet that it left out. */
  public static Stream<String> warningsOf(Remarks remarks) {
    int more = remarks.warnings().size() - WARNINGS_SHOWN;
    return Stream.concat(
        remarks.warnings().stream()
            .limit(WARNINGS_SHOWN)
            .map(warning -> Texts.oneLine(warning.toString())),
        more > 0 ? Stream.of("… and " + Texts.count(more, "more warning") + ".") : Stream.empty());
  }
}
