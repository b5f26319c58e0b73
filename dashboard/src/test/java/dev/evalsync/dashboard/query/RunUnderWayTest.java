package dev.evalsync.dashboard.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Projection;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The read model's answers about a large run that has scored five rows, two of them weak. */
class RunUnderWayTest {
  private static final Origin ORIGIN = new Origin(Source.API, null, null, Instant.EPOCH);

  private final Projection projection =
      new Projection(row -> false, dataset -> DefaultGrader.DEFAULT, Clock.systemUTC());
  private Database database;
  private RunQueries runs;

  @BeforeEach
  void score(@TempDir Path folder) {
    database = Database.open(folder.resolve("dashboard.db"), "topics");
    runs = new RunQueries(database);
    apply(new RunStarted("d", new Run("r", "d", Run.Scope.FULL, ORIGIN, 1_000, 1)));
    for (int i = 0; i < 6; i++) {
      Example row =
          Example.of("row" + i, "q")
              .withMetadata(i % 2 == 1 ? "failure_mode" : "expected_behavior", "grounding");
      apply(new RowSynced("d", ORIGIN, 1, row, SyncState.NO_NOTE));
      if (i < 5) {
        List<Result> passed = List.of(Result.scored(1, 0.5, "fine", "local", "answer"));
        apply(
            new RowScored(
                "d",
                "r",
                i,
                1,
                new RowResults(row.id(), "with the dataset's checks", Facets.of(row), passed, null),
                false,
                null,
                null,
                null));
      }
    }
  }

  @AfterEach
  void close() {
    database.close();
  }

  @Test
  void countsTheWeakRowsThatWereScored() {
    RunReport report = runs.report("r");
    assertThat(report.weakCriteria()).isEqualTo(2);
    assertThat(report.pending()).isEqualTo(995);
    assertThat(report.examples()).isEmpty();
  }

  @Test
  void pagesLeadOnAndBack() {
    Listing<RowResults> first = runs.rows("r", true, "", 2);
    Listing<RowResults> second = runs.rows("r", true, first.next(), 2);
    Listing<RowResults> last = runs.rows("r", true, second.next(), 2);
    assertThat(last.rows()).extracting(RowResults::id).containsExactly("row4");
    assertThat(last.next()).isNull();
    assertThat(runs.rows("r", true, last.previous(), 2)).isEqualTo(second);
    assertThat(runs.rows("r", true, second.previous(), 2)).isEqualTo(first);
    assertThat(first.previous()).isNull();
  }

  private void apply(Event event) {
    database.write(
        sql -> {
          projection.apply(sql, event, Events.value(event));
          return Set.of();
        });
  }
}
