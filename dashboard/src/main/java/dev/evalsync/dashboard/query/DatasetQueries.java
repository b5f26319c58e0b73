package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.RunTotals;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.judge.stats.JudgeName;
import dev.evalsync.judge.stats.WilsonInterval;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.StatusEvent.Calibrated;
import dev.evalsync.schemas.events.StatusEvent.SourceRead;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Summaries of the datasets. Each is worked out once for each change, however often it is asked.
 */
public final class DatasetQueries {
  private static final int CHOICES = 200;

  private final Database database;
  private final KnownDatasets known;

  private final Clock clock;
  private final Map<String, Cached> cache = new ConcurrentHashMap<>();

  // Old problems are hidden after a time, so a cached summary also expires every hour.
  private record Cached(long version, long hour, DatasetSummary summary) {}

  /** What a dataset's rows can be filtered by. */
  public record Choices(List<String> tags, List<String> splits, List<String> failureModes) {}

  public DatasetQueries(Database database, KnownDatasets known, Clock clock) {
    this.database = database;
    this.known = known;

    this.clock = clock;
  }

  public List<String> names() {
    if (!known.configured().isEmpty()) {
      return known.configured();
    }
    return database
        .list("SELECT name FROM datasets ORDER BY name", row -> row.getString(1))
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

  public DatasetSummary summary(String name) {
    long version = database.version(require(name)) + database.version(DeadLetter.UNKNOWN);
    long hour = clock.millis() / Duration.ofHours(1).toMillis();
    Cached cached = cache.get(name);
    if (cached == null || cached.version() != version || cached.hour() != hour) {
      cached = new Cached(version, hour, database.read(sql -> summarize(sql, name, "", "")));
      cache.put(name, cached);
    }
    return cached.summary();
  }

  /** The figures over only the rows that have this tag and this split. Either may be empty. */
  public DatasetSummary summary(String name, String tag, String split) {
    require(name);
    return tag.isEmpty() && split.isEmpty()
        ? summary(name)
        : database.read(sql -> summarize(sql, name, tag, split));
  }

  /** The id of the run that is the dataset's baseline. */
  public Optional<String> baseline(String name) {
    return database
        .read(sql -> status(sql, name, "baseline", BaselineChosen.class))
        .map(BaselineChosen::run);
  }

  /** The count of open incidents, and at most {@code limit} of them. */
  public OpenIncidents openIncidents(String name, int limit) {
    return database.read(sql -> OpenIncidents.of(sql, name, limit));
  }

  /** How many rows have any of the tags; with no tags, how many there are. */
  public long rowsTagged(String name, List<String> tags) {
    return RowGroup.count(
        database.read(sql -> RowGroup.of(sql, name)),
        group -> tags.isEmpty() || !Collections.disjoint(tags, group.tags()));
  }

  public Choices choices(String name) {
    List<RowGroup> groups = database.read(sql -> RowGroup.of(sql, name));
    return new Choices(
        choices(groups.stream().flatMap(group -> group.tags().stream())),
        choices(groups.stream().flatMap(group -> group.splits().stream())),
        choices(groups.stream().map(RowGroup::failureMode)));
  }

  private static List<String> choices(Stream<String> values) {
    return values.filter(value -> !value.isEmpty()).distinct().sorted().limit(CHOICES).toList();
  }

  private DatasetSummary summarize(Sql sql, String name, String tag, String split) {
    List<RowGroup> groups =
        RowGroup.of(sql, name).stream().filter(group -> group.isIn(tag, split)).toList();
    Map<String, Long> states = new LinkedHashMap<>();
    Arrays.stream(SyncState.values())
        .map(SyncState::label)
        .forEach(
            state ->
                states.put(state, RowGroup.count(groups, group -> group.state().equals(state))));
    Counts results = groups.stream().map(RowGroup::results).reduce(Counts.NONE, Counts::plus);
    long withResults = RowGroup.count(groups, group -> group.each().total() > 0);
    long weak = RowGroup.count(groups, RowGroup::weak);
    double passRate = results.rate(Outcome.PASSED);
    DatasetSummary.Attention attention =
        new DatasetSummary.Attention(
            RowGroup.count(groups, RowGroup::lint),
            RowGroup.count(groups, group -> group.each().flaky()),
            RowGroup.count(groups, group -> group.each().skipped() > 0),
            RowGroup.count(groups, group -> group.each().errored() > 0),
            RowGroup.count(groups, group -> group.each().failed() > 0));
    Optional<String> baseline =
        status(sql, name, "baseline", BaselineChosen.class).map(BaselineChosen::run);
    List<String> graders = graders(sql, name);
    return new DatasetSummary(
        name,
        RowGroup.count(groups, group -> true),
        withResults,
        results,
        results.rate(Outcome.SKIPPED),
        results.rate(Outcome.ERRORED),
        withResults == 0 ? null : passRate,
        WilsonInterval.of(passRate, withResults),
        JudgeName.of(graders),
        JudgeName.note(graders),
        weak,
        states,
        attention,
        sql.first(
                "SELECT id FROM runs WHERE dataset = ? AND scope = 'FULL' ORDER BY seq DESC LIMIT"
                    + " 1",
                row -> row.getString(1),
                name)
            .orElse(null),
        baseline.orElse(null),
        baseline.flatMap(run -> scoreDrift(groups, run)).orElse(null),
        status(sql, name, "calibration", Calibrated.class)
            .map(
                last ->
                    new DatasetSummary.Agreement(
                        last.agreement(), last.kappa(), last.rows(), last.at()))
            .orElse(null),
        status(sql, name, "source", SourceRead.class).map(SourceRead::origin).orElse(null),
        ProblemQueries.of(sql, name, clock.instant()));
  }

  /**
   * The graders behind the latest results: those of the last finished full run and of all runs
   * since.
   */
  private static List<String> graders(Sql sql, String name) {
    return sql.list(
        """
        SELECT DISTINCT text FROM runs JOIN run_texts ON run_texts.run = runs.id AND kind = ?2
        WHERE dataset = ?1 AND scope != 'PREVIEW' AND seq >= (SELECT coalesce(max(seq), 0) FROM runs
          WHERE dataset = ?1 AND scope = 'FULL' AND finished IS NOT NULL)
        """,
        row -> row.getString(1),
        name,
        RunTotals.GRADER);
  }

  private static Optional<DatasetSummary.ScoreDrift> scoreDrift(
      List<RowGroup> groups, String baseline) {
    List<RowGroup> paired =
        groups.stream().filter(group -> group.pairedRun().equals(baseline)).toList();
    long rows = RowGroup.count(paired, group -> true);
    double change =
        paired.stream()
            .mapToDouble(
                group -> group.rows() * (group.each().rate(Outcome.PASSED) - group.baselineRate()))
            .sum();
    return rows == 0
        ? Optional.empty()
        : Optional.of(new DatasetSummary.ScoreDrift(change / rows, rows));
  }

  private static <E extends Event> Optional<E> status(
      Sql sql, String name, String subject, Class<E> kind) {
    return sql.first(
        "SELECT event FROM status WHERE dataset = ? AND subject = ?",
        Sql.json(kind),
        name,
        subject);
  }
}
