package dev.evalsync.ingest.slack;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.topics.Sender;
import dev.evalsync.schemas.topics.Topic;
import java.time.Clock;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One lasting failure, shown among the dataset's problems until it is over. Use it from one thread.
 */
final class Trouble {
  private static final Logger LOG = LoggerFactory.getLogger(Trouble.class);

  private final String dataset;
  private final String about;
  private final Sender sender;
  private final Clock clock;
  // Unknown at first: an earlier process may have left it raised.
  private @Nullable String shown;

  Trouble(String dataset, String what, Sender sender, Clock clock) {
    this.dataset = dataset;
    this.about = "slack/" + what;
    this.sender = sender;
    this.clock = clock;
  }

  /** Returns whether this is news. */
  boolean raise(String message) {
    return show(message, new ProblemRaised(dataset, about, message, clock.instant()));
  }

  void clear() {
    show("", new ProblemCleared(dataset, about));
  }

  /** Does the work, and shows why if it has to be tried again. */
  void watching(Runnable work) {
    try {
      work.run();
    } catch (CannotFinishException e) {
      raise(e.getMessage() + " Nothing is lost, and it is tried again.");
      throw e;
    }
    clear();
  }

  private boolean show(String message, StatusEvent event) {
    if (message.equals(shown)) {
      return false;
    }
    try {
      sender.send(Topic.STATUS, event);
      shown = message;
    } catch (KafkaException e) {
      LOG.debug("The problem is shown once Kafka is back", e);
    }
    return true;
  }
}
