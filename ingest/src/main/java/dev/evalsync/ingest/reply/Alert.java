package dev.evalsync.ingest.reply;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.StatusEvent;
import java.time.Clock;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One problem of a dataset. It is logged once, and shown on its page until it is cleared. */
public final class Alert {
  private static final Logger LOG = LoggerFactory.getLogger(Alert.class);
  private static final int SEND_TIMEOUT_SECONDS = 8;

  private final Function<StatusEvent, CompletableFuture<?>> status;
  private final Clock clock;
  private final String dataset;
  private final String about;
  private String problem = "";
  // Whether Kafka is known to hold this state. It is not after a start or a failed send.
  private boolean recorded;

  /** {@code status} sends an event to the status topic, and {@code about} is the alert's key. */
  public Alert(
      Function<StatusEvent, CompletableFuture<?>> status,
      Clock clock,
      String dataset,
      String about) {
    this.status = status;
    this.clock = clock;
    this.dataset = dataset;
    this.about = about;
  }

  public synchronized void raise(String message) {
    String text =
        Texts.shorten(
            message.lines().map(Texts::oneLine).collect(Collectors.joining("\n")), 20_000);
    if (!text.equals(problem)) {
      LOG.warn("{}: {}", dataset, Texts.shorten(Texts.oneLine(text), 2_000));
    }
    record(text, new StatusEvent.ProblemRaised(dataset, about, text, clock.instant()));
  }

  /**
   * Raises the alert for a failure. An expected one is shown after {@code lead}. Any other is a
   * bug, which is logged with its stack trace, and shown as a failure of {@code activity}.
   */
  public void raise(RuntimeException failure, String lead, String activity) {
    if (failure instanceof InvalidInputException || failure instanceof CannotFinishException) {
      raise(lead + failure.getMessage());
    } else {
      LOG.error("{}: {} failed unexpectedly", dataset, activity, failure);
      raise(activity + " failed unexpectedly: " + Texts.rootMessage(failure));
    }
  }

  /** Raises the alert with {@code lead} and the problems, or clears it if there are none. */
  public void show(String lead, List<String> problems) {
    if (problems.isEmpty()) {
      clear();
    } else {
      raise(lead + String.join(" ", problems));
    }
  }

  public synchronized void clear() {
    record("", new StatusEvent.ProblemCleared(dataset, about));
  }

  private void record(String text, StatusEvent event) {
    if (recorded && text.equals(problem)) {
      return;
    }
    problem = text;
    try {
      status.apply(event).orTimeout(SEND_TIMEOUT_SECONDS, TimeUnit.SECONDS).join();
      recorded = true;
    } catch (CompletionException | KafkaException e) {
      recorded = false;
      LOG.info("The state of {} on {} was not recorded: {}", about, dataset, Texts.rootMessage(e));
    }
  }
}
