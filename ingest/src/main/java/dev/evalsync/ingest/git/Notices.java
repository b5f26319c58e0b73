package dev.evalsync.ingest.git;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.StatusEvent;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Shows, among a dataset's problems, what keeps one kind of reply from reaching git. */
public final class Notices {
  private static final Logger LOG = LoggerFactory.getLogger(Notices.class);

  private final String about;
  private final Consumer<StatusEvent> status;
  private final Clock clock;
  private final Map<String, String> shown = new ConcurrentHashMap<>();

  public Notices(String about, Consumer<StatusEvent> status, Clock clock) {
    this.about = about;
    this.status = status;
    this.clock = clock;
  }

  public void raise(String dataset, String message) {
    if (!message.equals(shown.get(dataset))) {
      LOG.warn("{}: {}", dataset, Texts.oneLine(message));
      status.accept(
          new StatusEvent.ProblemRaised(
              dataset, about, Texts.shorten(message, 20_000), clock.instant()));
      shown.put(dataset, message);
    }
  }

  public void clear(String dataset) {
    if (!"".equals(shown.get(dataset))) {
      status.accept(new StatusEvent.ProblemCleared(dataset, about));
      shown.put(dataset, "");
    }
  }
}
