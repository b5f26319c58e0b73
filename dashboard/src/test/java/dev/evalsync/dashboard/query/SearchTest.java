package dev.evalsync.dashboard.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Projection;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SearchTest {
  @ParameterizedTest
  @CsvSource({"COMMON, r12, r14", "rare, r13, r26"})
  void findsCommonAndRareTextsAlike(
      String text, String first, String second, @TempDir Path folder) {
    Projection projection =
        new Projection(row -> false, dataset -> DefaultGrader.DEFAULT, Clock.systemUTC());
    Origin origin = new Origin(Source.API, null, null, Instant.EPOCH);
    try (Database database = Database.open(folder.resolve("dashboard.db"), "topics")) {
      database.write(
          sql -> {
            for (int n = 10; n < 50; n++) {
              Example row =
                  Example.of("r" + n, n % 2 == 0 ? "Common" : "")
                      .withNote(n % 13 == 0 ? "Rare" : "");
              Event synced = new RowEvent.RowSynced("d", origin, 1, row, SyncState.NO_NOTE);
              projection.apply(sql, synced, Events.value(synced));
            }
            return Set.of();
          });

      Listing<RowQueries.Line> page =
          new RowQueries(database).list("d", new RowFilter(text, "", "", "", "", "", ""), "r10", 2);

      assertThat(page.rows())
          .extracting(line -> line.example().id())
          .containsExactly(first, second);
      assertThat(page.next()).isEqualTo(second);
    }
  }
}
