package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.Statistics;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.StatusEvent.SourceRead;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Summaries of the datasets. Each is worked out once for each change, however often it is asked.
 */
public final class Datasets {
  // A refusal has no event that ends it.
  private static final Duration REFUSALS_SHOWN_FOR = Duration.ofDays(7);
  private static final int PROBLEMS_SHOWN = 100;

  private final Database database;
  private final KnownDatasets known;
  private final Statistics statistics;
  private final Clock clock;
  private final Map<String, Cached> cache = new ConcurrentHashMap<>();

  private record Cached(long version, long hour, DatasetSummary summary) {}

  private record StateTotals(
      String state, long rows, long weak, long withResults, Counts results) {}

  public Datasets(Database database, KnownDatasets known, Statistics statistics, Clock clock) {
    this.database = database;
    this.known = known;
    this.statistics = statistics;
    this.clock = clock;
  }

  public List<String> names() {
    if (!known.configured().isEmpty()) {
      return known.configured();
    }
    return database
        .read(sql -> sql.list("SELECT name FROM datasets ORDER BY name", row -> row.getString(1)))
        .stream()
        .filter(known::accepts)
        .toList();
  }

  /** Returns the name, or throws {@link NotFoundException}. */
  public String require(String name) {
    if (!names().contains(known.require(name))) {
      throw new NotFoundException(
          "There is no dataset \"" + name + "\" yet. Its first row creates it.");
    }
    return name;
  }

  /** Grows whenever the dataset's summary may have changed. */
  public long version(String name) {
    return database.version(name) + database.version(DeadLetter.UNKNOWN);
  }

  public DatasetSummary summary(String name) {
    long version = version(require(name));
    long hour = clock.millis() / Duration.ofHours(1).toMillis();
    Cached cached = cache.get(name);
    if (cached == null || cached.version() != version || cached.hour() != hour) {
      cached = new Cached(version, hour, database.read(sql -> summarize(sql, name)));
      cache.put(name, cached);
    }
    return cached.summary();
  }

  private DatasetSummary summarize(Sql sql, String name) {
    List<StateTotals> totals =
        sql.list(
            """
            SELECT state, count(*), sum(weak), count(run), sum(passed), sum(failed), sum(skipped), sum(errored)
            FROM rows WHERE dataset = ? AND present GROUP BY state
            """,
            row ->
                new StateTotals(
                    row.getString(1),
                    row.getLong(2),
                    row.getLong(3),
                    row.getLong(4),
                    new Counts(row.getLong(5), row.getLong(6), row.getLong(7), row.getLong(8))),
            name);
    Map<String, Long> states = new LinkedHashMap<>();
    Arrays.stream(SyncState.values()).forEach(state -> states.put(state.label(), 0L));
    totals.forEach(total -> states.put(total.state(), total.rows()));
    Counts results = totals.stream().map(StateTotals::results).reduce(Counts.NONE, Counts::plus);
    long withResults = totals.stream().mapToLong(StateTotals::withResults).sum();
    double passRate = results.rate(Outcome.PASSED);
    Optional<String> baseline =
        status(sql, name, "baseline", BaselineChosen.class).map(BaselineChosen::run);
    return new DatasetSummary(
        name,
        totals.stream().mapToLong(StateTotals::rows).sum(),
        withResults,
        results,
        results.rate(Outcome.SKIPPED),
        results.rate(Outcome.ERRORED),
        withResults == 0 ? null : passRate,
        statistics.interval(passRate, withResults),
        totals.stream().mapToLong(StateTotals::weak).sum(),
        states,
        sql.first(
                "SELECT id FROM runs WHERE dataset = ? AND scope = 'FULL' ORDER BY seq DESC LIMIT"
                    + " 1",
                row -> row.getString(1),
                name)
            .orElse(null),
        baseline.orElse(null),
        baseline.flatMap(run -> scoreDrift(sql, name, run)).orElse(null),
        status(sql, name, "source", SourceRead.class).map(SourceRead::origin).orElse(null),
        problems(sql, name));
  }

  private static Optional<Double> scoreDrift(Sql sql, String name, String baseline) {
    return sql.first(
        """
        SELECT avg(1.0 * r.passed / (r.passed + r.failed + r.skipped + r.errored) - 1.0 * b.passed / b.total)
        FROM rows r JOIN baseline_rows b USING (dataset, id)
        WHERE r.dataset = ? AND b.run = ? AND r.present AND r.scored_fingerprint = b.fingerprint
        HAVING count(*) > 0
        """,
        row -> row.getDouble(1),
        name,
        baseline);
  }

  private static <E extends Event> Optional<E> status(
      Sql sql, String name, String subject, Class<E> kind) {
    return sql.first(
        "SELECT event FROM status WHERE dataset = ? AND subject = ?",
        Sql.json(kind),
        name,
        subject);
  }

  private List<DatasetSummary.Problem> problems(Sql sql, String name) {
    Instant tooOld = clock.instant().minus(REFUSALS_SHOWN_FOR);
    List<DatasetSummary.Problem> problems = new ArrayList<>();
    for (ProblemRaised raised :
        sql.list(
            """
            SELECT event FROM status WHERE dataset = ? AND subject LIKE 'problem/%'
            ORDER BY subject LIKE 'problem/refused/%', rowid DESC LIMIT ?
            """,
            Sql.json(ProblemRaised.class), name, PROBLEMS_SHOWN)) {
      String about = raised.about().split("/")[0];
      if (!about.equals("refused") || raised.at().isAfter(tooOld)) {
        problems.add(new DatasetSummary.Problem(about, raised.message(), raised.at()));
      }
    }
    for (DeadLetter letter :
        sql.list(
            "SELECT event FROM dead_letters WHERE dataset IN (?, ?) ORDER BY rowid DESC LIMIT ?",
            Sql.json(DeadLetter.class),
            name,
            DeadLetter.UNKNOWN,
            PROBLEMS_SHOWN)) {
      if (letter.at().isAfter(clock.instant().minus(Topic.DEAD_LETTERS.retention()))) {
        problems.add(
            new DatasetSummary.Problem(
                "dead_letters",
                "Record %d of %s-%d was set aside as a dead letter. %s"
                    .formatted(letter.offset(), letter.topic(), letter.partition(), letter.cause()),
                letter.at()));
      }
    }
    return problems;
  }
}
