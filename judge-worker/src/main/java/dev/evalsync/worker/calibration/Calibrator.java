package dev.evalsync.worker.calibration;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.evalsync.judge.calibration.Calibration;
import dev.evalsync.judge.calibration.LabelledAnswer;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.scoring.CallPool;
import dev.evalsync.judge.scoring.Journal;
import dev.evalsync.judge.scoring.OutagePolicy;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.judge.scoring.StopOnOutage;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.StatusEvent.Calibrated;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.topics.StageThread;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Calibrates the service's judge: when it is due, and at once when the judge or the labelled
 * answers have changed. A file remembers the last time, so that a restart costs no calls.
 */
public final class Calibrator implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Calibrator.class);
  private static final int FORMAT = 1;
  private static final String PROBLEM_KEY = "calibration";
  private static final Duration CHECK_EVERY = Duration.ofMinutes(1);
  private static final Duration FIRST_RETRY = Duration.ofSeconds(5);

  private final Plan plan;
  private final Path resultFile;
  private final Consumer<StatusEvent> status;
  private final Clock clock;
  private final StageThread thread = new StageThread("calibration", this::work);
  private @Nullable SavedResult published;

  /**
   * What to calibrate, and for whom.
   *
   * @param rows reads the labelled answers as they are now
   * @param datasets those that are told the result
   * @param growing whether people add to the answers one by one. There may then be none yet, and a
   *     change counts only each time that their number has doubled, so that not every label pays
   *     for a calibration
   */
  public record Plan(
      Supplier<List<LabelledAnswer>> rows,
      Duration every,
      Scorer scorer,
      int concurrency,
      List<String> datasets,
      boolean growing) {}

  /**
   * The last calibration. {@code subject} is a hash of the judge's settings and the labelled
   * answers.
   */
  record SavedResult(
      int format,
      String subject,
      Instant at,
      String judge,
      long rows,
      double agreement,
      double kappa) {
    Calibrated toEvent(String dataset) {
      return new Calibrated(dataset, at, judge, rows, agreement, kappa);
    }
  }

  public Calibrator(Plan plan, Path resultFile, Consumer<StatusEvent> status, Clock clock) {
    this.plan = plan;
    this.resultFile = resultFile;
    this.status = status;
    this.clock = clock;
  }

  public Calibrator start() {
    thread.start();
    return this;
  }

  private void work() throws InterruptedException {
    Duration usual = Collections.min(List.of(plan.every(), CHECK_EVERY));
    Duration retry = FIRST_RETRY;
    while (!thread.stopping()) {
      boolean fine = attempt();
      thread.rest(fine ? usual : retry);
      // A failed try may have paid for many calls, so the wait doubles up to the usual interval.
      retry = fine ? FIRST_RETRY : Collections.min(List.of(retry.multipliedBy(2), plan.every()));
    }
  }

  /** Calibrates if that is due, and says whether all is well. */
  boolean attempt() {
    try {
      List<LabelledAnswer> rows = plan.rows().get();
      if (rows.isEmpty()) {
        return true;
      }
      String subject = subject(rows);
      SavedResult last =
          readSaved()
              .filter(kept -> kept.subject().equals(subject))
              .filter(kept -> clock.instant().isBefore(kept.at().plus(plan.every())))
              .orElseGet(() -> measure(rows, subject));
      if (!last.equals(published)) {
        publish(last::toEvent);
        publish(dataset -> new ProblemCleared(dataset, PROBLEM_KEY));
        published = last;
      }
      return true;
    } catch (RuntimeException e) {
      if (!thread.stopping()) {
        String message =
            "The judge could not be calibrated; this is tried again. " + Texts.rootMessage(e);
        LOG.warn("{}", message);
        publish(dataset -> new ProblemRaised(dataset, PROBLEM_KEY, message, clock.instant()));
        published = null;
      }
      return false;
    }
  }

  private SavedResult measure(List<LabelledAnswer> rows, String subject) {
    ScoringContext session =
        new ScoringContext(
            new StopOnServerFault(), VerdictCache.NONE, Spending.unlimited(), Journal.NONE);
    try (CallPool calls = new CallPool(plan.concurrency())) {
      Calibration found = Calibration.measure(rows, plan.scorer(), session, calls, result -> {});
      Instant now = clock.instant();
      SavedResult last =
          new SavedResult(
              FORMAT, subject, now, found.judge(), found.rows(), found.agreement(), found.kappa());
      Files.createDirectories(resultFile.toAbsolutePath().getParent());
      Files.write(resultFile, RecordJson.bytes(last));
      return last;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String subject(List<LabelledAnswer> rows) {
    ArrayNode all = Json.array().add(plan.scorer().judge().identity());
    if (plan.growing()) {
      return Hashes.of(all.add(Integer.highestOneBit(rows.size())));
    }
    rows.forEach(
        one -> all.add(one.row().fingerprint()).add(one.answer().toJson()).add(one.label()));
    return Hashes.of(all);
  }

  private Optional<SavedResult> readSaved() {
    try {
      return Optional.of(RecordJson.parse(Files.readAllBytes(resultFile), SavedResult.class))
          .filter(last -> last.format() == FORMAT);
    } catch (IOException | DateTimeException e) {
      return Optional.empty();
    }
  }

  private void publish(Function<String, StatusEvent> event) {
    plan.datasets().stream().map(event).forEach(status);
  }

  @Override
  public void close() {
    thread.stop(Duration.ofSeconds(1));
  }

  /**
   * Ends the calibration at a server's first fault, which would otherwise look like judge drift.
   */
  private static final class StopOnServerFault implements OutagePolicy {
    private final OutagePolicy usual = new StopOnOutage();

    @Override
    public <T> T call(Supplier<T> call) {
      try {
        return usual.call(call);
      } catch (CallFailedException e) {
        throw e.blame() == CallFailedException.Blame.ROW || e.serverAnswersOthers()
            ? e
            : new CannotFinishException(e.getMessage(), e);
      }
    }
  }
}
