package dev.evalsync.ingest;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.topics.Sender;
import dev.evalsync.schemas.topics.Topic;
import java.time.Clock;
import java.util.concurrent.CompletionException;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One problem of a dataset, shown on its page for as long as it lasts. */
public final class Alert {
  private static final Logger LOG = LoggerFactory.getLogger(Alert.class);

  private final Sender sender;
  private final Clock clock;
  private final String dataset;
  private final String about;
  // "" for no problem, or null while it is unknown what an earlier process left.
  private @Nullable String shown;

  public Alert(Sender sender, Clock clock, String dataset, String about) {
    this.sender = sender;
    this.clock = clock;
    this.dataset = dataset;
    this.about = about;
  }

  public synchronized void raise(String message) {
    String text = Texts.shorten(Texts.oneLine(message), 2_000);
    if (!text.equals(shown)) {
      LOG.warn("{}: {}", dataset, text);
      show(text, new StatusEvent.ProblemRaised(dataset, about, text, clock.instant()));
    }
  }

  public synchronized void clear() {
    if (!"".equals(shown)) {
      show("", new StatusEvent.ProblemCleared(dataset, about));
    }
  }

  private void show(String text, StatusEvent event) {
    try {
      sender.send(Topic.STATUS, event).join();
      shown = text;
    } catch (CompletionException | KafkaException e) {
      LOG.warn("The state of {} on {} was not recorded: {}", about, dataset, Texts.rootMessage(e));
    }
  }
}
