package dev.evalsync.sync.stream;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Remembers which settings each dataset's rows and results were made under, and says when they
 * change.
 */
final class SettingsHistory {
  private static final Logger LOG = LoggerFactory.getLogger(SettingsHistory.class);
  private static final String MIXED = "";
  private static final String SCORING = "scoring";
  private static final String FAILURE_MODE = "failure-mode";

  private final Step.Context context;
  private final Function<String, DatasetPolicy> policies;
  private final StateTable<StoredRow> rows;
  private final StateTable<String> scoredWith;
  private final StateTable<Settled> settled;

  /**
   * What a dataset's stored data was made under.
   *
   * @param scoring of all its latest results
   * @param fullRun the last full run that began under today's scoring
   */
  record Settled(String scoring, String defaultFailureMode, @Nullable String fullRun) {}

  SettingsHistory(
      Step.Context context,
      Function<String, DatasetPolicy> policies,
      StateTable<StoredRow> rows,
      LogPositions positions) {
    this.context = context;
    this.policies = policies;
    this.rows = rows;
    this.scoredWith = context.table("scored-with", String.class);
    this.settled = context.table("settled", Settled.class);
    Map<String, Long> stored = positions.rowsByDataset();
    if (!stored.isEmpty()) {
      context.inChunks(
          () -> {
            stored.forEach(this::review);
            return false;
          });
    }
  }

  /**
   * Release 1.0 stored no settings, and an upgrade should cost neither a problem nor a full run.
   */
  private Settled settle(String dataset) {
    return settled
        .get("", dataset)
        .orElseGet(
            () -> {
              DatasetPolicy policy = policies.apply(dataset);
              Settled today =
                  new Settled(policy.scoring(), policy.rule().defaultFailureMode(), null);
              settled.put("", dataset, today);
              return today;
            });
  }

  /**
   * A revision is gated on every row's latest results, which must be of today's target and judge.
   */
  boolean resultsAreOutdated(String dataset) {
    String now = policies.apply(dataset).scoring();
    String before = scoredWith.get("", dataset).orElse(now);
    scoredWith.put("", dataset, before);
    return !before.equals(now);
  }

  /**
   * Today's settings are about to score rows, be it in a run of a few or in work that was waiting.
   * Going back to the earlier settings then no longer brings back their results.
   */
  Settled takeIntoUse(String dataset) {
    if (resultsAreOutdated(dataset)) {
      outdate(dataset);
    }
    return settle(dataset);
  }

  /** The next revision is to run every row. */
  void outdate(String dataset) {
    scoredWith.put("", dataset, MIXED);
  }

  void fullRunBegins(String dataset, String run) {
    scoredWith.put("", dataset, policies.apply(dataset).scoring());
    Settled before = settle(dataset);
    settled.put("", dataset, new Settled(before.scoring(), before.defaultFailureMode(), run));
  }

  void finished(RunFinished finished) {
    String dataset = finished.dataset();
    Run run = finished.run();
    Settled before = settle(dataset);
    String now = policies.apply(dataset).scoring();
    boolean changed = !before.scoring().equals(now);
    boolean pushed = run.origin().source().configured();
    boolean fellShort = finished.mixed() || (finished.stopped() && (changed || pushed));
    if ((fellShort && run.id().equals(before.fullRun()))
        || (pushed && finished.verdict().check(Stop.NOT_DEPLOYED).isPresent())) {
      // The run was owed, so the next revision makes up for it.
      scoredWith.put("", dataset, MIXED);
    }
    if (changed && run.rows() > 0) {
      boolean whole =
          run.id().equals(before.fullRun())
              && !finished.stopped()
              && scoredWith.get("", dataset).equals(Optional.of(now));
      settled.put(
          "",
          dataset,
          new Settled(whole ? now : MIXED, before.defaultFailureMode(), before.fullRun()));
      if (whole) {
        context.send(Topic.STATUS, new ProblemCleared(dataset, SCORING));
      }
    }
  }

  private void review(String dataset, long count) {
    DatasetPolicy policy = policies.apply(dataset);
    if (!policy.served()) {
      LOG.warn(
          "Dataset {} is stored, with {}, and is not configured. List it under datasets: again, or"
              + " remove it with 'evalsync erase {}'.",
          dataset,
          Texts.count(count, "row"),
          dataset);
      return;
    }
    Settled before = takeIntoUse(dataset);
    show(
        dataset,
        SCORING,
        count > 0 && !before.scoring().equals(policy.scoring()),
        "The target, the judge, the grading or the repetitions have changed since these rows were scored, so the pass rate is not of today's settings. Start a full run: on the dataset's page, or with POST /api/v1/datasets/%s/runs."
            .formatted(dataset));
    String earlier = before.defaultFailureMode();
    String mode = policy.rule().defaultFailureMode();
    long left = earlier.equals(mode) ? 0 : unsourcedRowsWith(dataset, earlier);
    show(
        dataset,
        FAILURE_MODE,
        left > 0,
        "The default failure mode is now %s, and %s from the API or Slack kept %s. To change one, send it again without a failure_mode."
            .formatted(mode, Texts.count(left, "row"), earlier));
    settled.put("", dataset, new Settled(before.scoring(), mode, before.fullRun()));
  }

  private long unsourcedRowsWith(String dataset, String failureMode) {
    try (Stream<StateTable.Entry<StoredRow>> stored = rows.scan(dataset, null)) {
      return stored
          .map(StateTable.Entry::value)
          .filter(row -> !row.owner().configured() && row.state() == SyncState.BARE)
          .flatMap(row -> Stream.ofNullable(row.example()))
          .filter(row -> row.criteria().failureMode().equals(Optional.of(failureMode)))
          .count();
    }
  }

  private void show(String dataset, String about, boolean holds, String message) {
    if (holds) {
      LOG.warn("{}: {}", dataset, message);
    }
    context.send(
        Topic.STATUS,
        holds
            ? new ProblemRaised(dataset, about, message, context.now())
            : new ProblemCleared(dataset, about));
  }
}
