package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.topics.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** What needs a person, from the status events and the dead letters. */
final class ProblemQueries {
  // No event clears the problem of a refused change, so it expires.
  private static final Duration REFUSALS_SHOWN_FOR = Duration.ofDays(7);
  private static final int SHOWN = 100;

  private ProblemQueries() {}

  static List<DatasetSummary.Problem> of(Sql sql, String dataset, Instant now) {
    List<DatasetSummary.Problem> problems = new ArrayList<>();
    for (ProblemRaised raised :
        sql.list(
            """
            SELECT event FROM status WHERE dataset = ? AND subject LIKE 'problem/%'
            ORDER BY subject LIKE 'problem/%/%', rowid DESC LIMIT ?
            """,
            Sql.json(ProblemRaised.class), dataset, SHOWN)) {
      String about = raised.about().split("/")[0];
      if (!about.equals("refused") || raised.at().isAfter(now.minus(REFUSALS_SHOWN_FOR))) {
        problems.add(new DatasetSummary.Problem(about, raised.message(), raised.at()));
      }
    }
    for (DeadLetter letter :
        sql.list(
            "SELECT event FROM dead_letters WHERE dataset IN (?, ?) ORDER BY rowid DESC LIMIT ?",
            Sql.json(DeadLetter.class),
            dataset,
            DeadLetter.UNKNOWN,
            SHOWN)) {
      if (letter.at().isAfter(now.minus(Topic.DEAD_LETTERS.retention()))) {
        problems.add(
            new DatasetSummary.Problem(
                "dead_letter",
                "Record %d of %s-%d was set aside. %s"
                    .formatted(letter.offset(), letter.topic(), letter.partition(), letter.cause()),
                letter.at()));
      }
    }
    return problems;
  }
}
