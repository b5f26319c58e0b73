package dev.evalsync.dashboard.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Projection;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A finished run's report, from events as the topics may hold them. */
class StoredResultsTest {
  private static final Origin ORIGIN = new Origin(Source.API, null, null, Instant.EPOCH);

  private final Projection projection =
      new Projection(row -> false, dataset -> DefaultGrader.DEFAULT, Clock.systemUTC());
  private Database database;

  @BeforeEach
  void open(@TempDir Path folder) {
    database = Database.open(folder.resolve("dashboard.db"), "topics");
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void rowsStandInSourceOrderAndNoneIsLostFromABrokenChain() {
    fail("z", RowPut.FIRST, null);
    fail("m", "z", null);
    fail("api", null, null);
    fail("loop1", "loop2", null);
    fail("loop2", "loop1", null);
    fail("orphan", "deleted", null);
    assertThat(finish(null).examples())
        .extracting(RowResults::id)
        .containsExactly("z", "m", "api", "loop1", "loop2", "orphan");
  }

  @Test
  void baselineServesAfterItsRunHasLeftKafka() {
    apply(new BaselineRow("d", "gone", "a", "f", Counts.of(Outcome.PASSED), "local"));
    fail("a", RowPut.FIRST, null);
    RunReport report = finish("gone");
    assertThat(report.baseline().regressed()).containsExactly("a");
    assertThat(report.baseline().warnings()).isEmpty();
    assertThat(report.examples().get(0).baseline()).isEqualTo(Counts.of(Outcome.PASSED));
  }

  @Test
  void usageIsLeftOutUnlessEveryRowHasIt() {
    fail("a", null, new RunReport.Usage(1, 10, 0, null));
    fail("b", null, new RunReport.Usage(2, 20, 1, null));
    assertThat(finish(null).usage()).isEqualTo(new RunReport.Usage(3, 30, 1, null));
    fail("by release 1.0", null, null);
    assertThat(finish(null).usage()).isNull();
  }

  private void fail(String id, String follows, RunReport.Usage usage) {
    List<Result> results = List.of(Result.scored(0, 0.5, "no", "local", "answer"));
    RowResults row = new RowResults(id, "f", Facets.of(Example.of(id, "q")), results, null);
    apply(new RowScored("d", "r", 1, 1, row, false, follows, usage, null));
  }

  private RunReport finish(String baseline) {
    Run run = new Run("r", "d", Run.Scope.FULL, ORIGIN, 1, 1);
    apply(
        new RunFinished(
            "d", run, Instant.EPOCH, Counts.NONE, new Verdict(Counts.NONE, List.of()), baseline));
    return new RunQueries(database).report("r");
  }

  private void apply(Event event) {
    database.write(
        sql -> {
          projection.apply(sql, event, Events.value(event));
          return Set.of();
        });
  }
}
