package dev.evalsync.dashboard.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Verdict;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PruneTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  private final Projection projection =
      new Projection(
          row -> false, dataset -> DefaultGrader.DEFAULT, Clock.fixed(NOW, ZoneOffset.UTC));
  private Database database;
  private long position;

  @BeforeEach
  void open(@TempDir Path folder) {
    database = Database.open(folder.resolve("dashboard.db"), "topics");
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void dropsOldRevisionsButNeverTheCurrentOne() {
    revision("edited", 1, 91);
    revision("edited", 2, 89);
    revision("edited", 3, 1);
    revision("untouched", 1, 400);

    database.write(projection::prune);

    assertThat(column("SELECT id || revision FROM revisions"))
        .containsExactlyInAnyOrder("edited2", "edited3", "untouched1");
  }

  @Test
  void dropsOldRunsUnlessBaselineLatestOrUnfinished() {
    finish(run("outdated", "a", 300));
    finish(run("baseline", "a", 200));
    apply(new BaselineRow("d", "baseline", "a", "f", Counts.of(Outcome.PASSED), "local"));
    finish(run("latest-of-b", "b", 150));
    run("unfinished", "a", 120);
    finish(run("recent", "a", 89));
    finish(run("latest-of-a", "a", 1));

    database.write(projection::prune);

    assertThat(column("SELECT id FROM runs"))
        .containsExactlyInAnyOrder("baseline", "latest-of-b", "unfinished", "recent", "latest-of-a")
        .containsExactlyInAnyOrderElementsOf(column("SELECT run FROM results"));
  }

  private void revision(String id, long revision, int daysAgo) {
    apply(new RowSynced("d", origin(daysAgo), revision, Example.of(id, "q"), SyncState.BARE));
  }

  private Run run(String id, String row, int daysAgo) {
    Run run = new Run(id, "d", Run.Scope.ROWS, origin(daysAgo), 1, 1);
    List<Result> passed = List.of(Result.scored(1, 0.5, "fine", "local", "answer"));
    RowResults results = new RowResults(row, "f", Facets.of(Example.of(row, "q")), passed, null);
    apply(new RunStarted("d", run));
    apply(new RowScored("d", id, ++position, 1, results, false, null, null, null));
    return run;
  }

  private void finish(Run run) {
    Counts counts = Counts.of(Outcome.PASSED);
    apply(
        new RunFinished("d", run, run.origin().at(), counts, new Verdict(counts, List.of()), null));
  }

  private static Origin origin(int daysAgo) {
    return new Origin(Source.API, null, null, NOW.minus(Duration.ofDays(daysAgo)));
  }

  private void apply(Event event) {
    database.write(
        sql -> {
          projection.apply(sql, event, Events.value(event));
          return Set.of();
        });
  }

  private List<String> column(String query) {
    return database.read(sql -> sql.list(query, row -> row.getString(1)));
  }
}
