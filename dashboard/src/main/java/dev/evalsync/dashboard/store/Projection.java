package dev.evalsync.dashboard.store;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Criteria;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies one event to the tables. Events of one topic come in order, but the topics are read side
 * by side, so a row's results can come before the row.
 */
public final class Projection {
  private static final int SEARCHED_CHARS = 20_000;

  private final Predicate<Example> hasLint;
  private final Function<String, DefaultGrader> grading;
  private final Clock clock;

  public Projection(
      Predicate<Example> hasLint, Function<String, DefaultGrader> grading, Clock clock) {
    this.grading = grading;
    this.hasLint = hasLint;
    this.clock = clock;
  }

  /** Drops what the topics need no longer hold either: old revisions, and old runs not in use. */
  Set<String> prune(Sql sql) {
    sql.update(
        """
        DELETE FROM revisions WHERE at < ? AND revision <
          (SELECT revision FROM rows WHERE dataset = revisions.dataset AND id = revisions.id)
        """,
        clock.instant().minus(Topic.EXAMPLES.retention()).toEpochMilli());
    List<String> oldRuns =
        sql.list(
            """
            SELECT id FROM runs WHERE at < ? AND finished IS NOT NULL
              AND id NOT IN (SELECT run FROM rows WHERE run IS NOT NULL)
              AND id NOT IN (SELECT baseline_run FROM rows WHERE baseline_run IS NOT NULL)
              AND id NOT IN (SELECT baseline FROM runs WHERE baseline IS NOT NULL)
              AND seq NOT IN (SELECT max(seq) FROM runs GROUP BY dataset, scope)
            """,
            row -> row.getString(1),
            clock.instant().minus(Topic.RESULTS.retention()).toEpochMilli());
    for (String run : oldRuns) {
      sql.update("DELETE FROM results WHERE run = ?", run);
      RunTotals.remove(sql, run);
      sql.update("DELETE FROM runs WHERE id = ?", run);
    }
    sql.update("DELETE FROM row_groups WHERE rows = 0");
    return Set.of();
  }

  /** {@code json} is the event as it stood on its topic. */
  public void apply(Sql sql, Event event, byte[] json) {
    if (event instanceof RowSynced synced) {
      sync(sql, synced, json);
    } else if (event instanceof RowRemoved removed) {
      remove(sql, removed, json);
    } else if (event instanceof RowScored scored) {
      score(sql, scored);
    } else if (event instanceof RunStarted started) {
      start(sql, started.run());
    } else if (event instanceof RunFinished finished) {
      start(sql, finished.run());
      sql.update(
          "UPDATE runs SET finished = ?, baseline = ?, stopped = ? WHERE id = ?",
          json,
          finished.baseline(),
          finished.stopped(),
          finished.run().id());
    } else if (event instanceof BaselineRow row) {
      sql.update(
          """
          INSERT INTO rows (dataset, id, baseline_run, baseline_fingerprint, baseline_rate) VALUES (?1, ?2, ?3, ?4, ?5)
          ON CONFLICT DO UPDATE SET baseline_run = ?3, baseline_fingerprint = ?4, baseline_rate = ?5
          """,
          row.dataset(),
          row.id(),
          row.run(),
          row.fingerprint(),
          row.counts().rate(Outcome.PASSED));
      sql.update(
          "INSERT OR REPLACE INTO baseline_rows VALUES (?, ?, ?, ?)",
          row.dataset(),
          row.id(),
          row.run(),
          json);
    } else if (event instanceof ProblemCleared) {
      sql.update(
          "DELETE FROM status WHERE dataset = ? AND subject = ?", event.dataset(), event.subject());
    } else if (event instanceof DeadLetter letter) {
      sql.update(
          "INSERT OR IGNORE INTO dead_letters VALUES (?, ?, ?)",
          letter.subject(),
          letter.dataset(),
          Events.value(letter.withoutRecord()));
    } else if (!PeoplesWork.apply(sql, event, json)) {
      sql.update(
          "INSERT OR REPLACE INTO status VALUES (?, ?, ?)", event.dataset(), event.subject(), json);
    }
  }

  private void sync(Sql sql, RowSynced synced, byte[] json) {
    Example row = synced.example();
    DefaultGrader grader = grading.apply(synced.dataset());
    sql.update(
        """
        INSERT INTO rows (dataset, id, present, revision, state, weak, fingerprint, lint, failure_mode, tags,
          splits, from_source)
        VALUES (?1, ?2, 1, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)
        ON CONFLICT DO UPDATE SET present = 1, revision = ?3, state = ?4, weak = ?5, fingerprint = ?6,
          lint = ?7, failure_mode = ?8, tags = ?9, splits = ?10, from_source = ?11
        """,
        synced.dataset(),
        row.id(),
        synced.revision(),
        synced.state().label(),
        row.withDefaultGrader(grader.grader()).weakCriteria(),
        grader.fingerprint(row),
        hasLint.test(row),
        row.criteria().failureMode().orElse(""),
        betweenLineEnds(row.tags()),
        betweenLineEnds(row.splits()),
        synced.origin().source().configured());
    sql.update(
        "INSERT OR REPLACE INTO texts VALUES (?, ?, ?)",
        synced.dataset(),
        row.id(),
        searchText(row));
    keepRevision(sql, synced.dataset(), row.id(), synced.revision(), synced.origin(), json);
  }

  private static String betweenLineEnds(List<String> names) {
    return names.stream().map(Texts::oneLine).collect(Collectors.joining("\n", "\n", "\n"));
  }

  private static String searchText(Example row) {
    StringBuilder text = new StringBuilder(row.id());
    Criteria criteria = row.criteria();
    Stream.of(row.note(), criteria.expectedBehavior(), criteria.evaluationCriteria())
        .flatMap(Optional::stream)
        .distinct()
        .forEach(part -> text.append('\n').append(part));
    addValues(row.inputs(), text);
    addValues(row.reference(), text);
    return Texts.shorten(text.toString(), SEARCHED_CHARS).toLowerCase(Locale.ROOT);
  }

  private static void addValues(JsonNode value, StringBuilder text) {
    if (value.isContainerNode()) {
      value.forEach(item -> addValues(item, text));
    } else {
      text.append('\n').append(Json.text(value));
    }
  }

  private static void remove(Sql sql, RowRemoved removed, byte[] json) {
    sql.update(
        """
        INSERT INTO rows (dataset, id, revision) VALUES (?1, ?2, ?3)
        ON CONFLICT DO UPDATE SET present = 0, revision = ?3
        """,
        removed.dataset(),
        removed.id(),
        removed.revision());
    setLatest(sql, removed.dataset(), removed.id(), removed.position(), null, null, Counts.NONE);
    keepRevision(sql, removed.dataset(), removed.id(), removed.revision(), removed.origin(), json);
    sql.update("DELETE FROM texts WHERE dataset = ? AND id = ?", removed.dataset(), removed.id());
  }

  private static void keepRevision(
      Sql sql, String dataset, String id, long revision, Origin origin, byte[] json) {
    sql.update(
        "INSERT OR REPLACE INTO revisions VALUES (?, ?, ?, ?, ?)",
        dataset,
        id,
        revision,
        origin.at().toEpochMilli(),
        json);
  }

  private static void score(Sql sql, RowScored scored) {
    RowResults row = scored.row();
    RowCounts brief = row.toCounts();
    Counts counts = brief.counts();

    sql.update(
        "INSERT INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        scored.run(),
        row.id(),
        row.fingerprint(),
        counts.passed(),
        counts.failed(),
        counts.skipped(),
        counts.errored(),
        brief.grader(),
        scored.follows(),
        RecordJson.bytes(row));
    RunTotals.add(sql, scored);
    if (!scored.superseded()) {
      setLatest(
          sql,
          scored.dataset(),
          row.id(),
          scored.position(),
          scored.run(),
          row.fingerprint(),
          counts);
    }
  }

  private static void setLatest(
      Sql sql,
      String dataset,
      String id,
      long position,
      @Nullable String run,
      @Nullable String fingerprint,
      Counts counts) {
    sql.update(
        """
        INSERT INTO rows (dataset, id, position, run, scored_fingerprint, passed, failed, skipped, errored)
        VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9)
        ON CONFLICT DO UPDATE SET position = ?3, run = ?4, scored_fingerprint = ?5,
          passed = ?6, failed = ?7, skipped = ?8, errored = ?9
        WHERE position <= ?3
        """,
        dataset,
        id,
        position,
        run,
        fingerprint,
        counts.passed(),
        counts.failed(),
        counts.skipped(),
        counts.errored());
  }

  private static void start(Sql sql, Run run) {
    sql.update(
        "INSERT OR IGNORE INTO runs (id, dataset, scope, at, run) VALUES (?, ?, ?, ?, ?)",
        run.id(),
        run.dataset(),
        run.scope().name(),
        run.origin().at().toEpochMilli(),
        RecordJson.bytes(run));
  }
}
