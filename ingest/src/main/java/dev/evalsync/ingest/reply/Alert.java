package dev.evalsync.ingest.reply;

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

/** One problem of a dataset, logged once and shown on its page for as long as it lasts. */
public final class Alert {
  private static final Logger LOG = LoggerFactory.getLogger(Alert.class);
  private static final int PATIENCE_SECONDS = 8;

  private final Function<StatusEvent, CompletableFuture<?>> status;
  private final Clock clock;
  private final String dataset;
  private final String about;
  private String problem = "";
  // False while it is unknown what Kafka holds, as after a start.
  private boolean recorded;

  /** {@code status} sends an event to the topic of that name. */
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
      status.apply(event).orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
      recorded = true;
    } catch (CompletionException | KafkaException e) {
      recorded = false;
      LOG.info("The state of {} on {} was not recorded: {}", about, dataset, Texts.rootMessage(e));
    }
  }
}
