package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.TopicListener;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RowEvent;
import java.util.function.Function;

/** Publishes each revision of one dataset's rows as the service makes it. */
public final class PublishOnChange implements TopicListener.Handler {
  private final String dataset;
  private final HostedPublisher publisher;
  private final Function<String, Alert> alerts;
  private final Alert unreachable;

  /** {@code alerts} gives the dataset's alert about a subject. */
  public PublishOnChange(
      String dataset, HostedPublisher publisher, Function<String, Alert> alerts) {
    this.dataset = dataset;
    this.publisher = publisher;
    this.alerts = alerts;
    this.unreachable = alerts.apply("publish/" + publisher.destination());
  }

  @Override
  public void handle(Event event) {
    if (event instanceof RowEvent.RowSynced synced && synced.dataset().equals(dataset)) {
      publish(synced.example().id(), synced.revision(), () -> publisher.put(synced.example()));
    } else if (event instanceof RowEvent.RowRemoved removed && removed.dataset().equals(dataset)) {
      publish(removed.id(), removed.revision(), () -> publisher.remove(removed.id()));
    }
  }

  private void publish(String id, long revision, Runnable step) {
    Alert row = alerts.apply("publish/" + publisher.destination() + "/" + id);
    try {
      step.run();
      if (revision > 1) {
        row.clear();
      }
    } catch (RowRefusedException e) {
      row.raise(
          "Row \"%s\" was left as it is in %s. %s"
              .formatted(id, publisher.destination(), e.getMessage()));
    } catch (CannotFinishException | InvalidInputException e) {
      String message = "Publishing to " + publisher.destination() + " waits. " + e.getMessage();
      unreachable.raise(message);
      throw new CannotFinishException(message, e);
    }
    unreachable.clear();
  }
}
