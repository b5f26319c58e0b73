package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.TopicListener;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RowEvent;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Publishes each revision of one dataset's rows as the service makes it. */
public final class PublishOnChange implements TopicListener.Handler {
  // A listener that stays in its handler for long loses its place in the group.
  private static final int REMOVALS_A_TURN = 100;

  private final String dataset;
  private final HostedPublisher ofSource;
  private final HostedPublisher ofService;
  private final Consumer<Consumer<RowEvent>> laterEvents;
  private final Function<String, Alert> alerts;
  private final Alert unreachable;
  private final Alert unconfirmed;
  private final HeldRemovals removals = new HeldRemovals();

  /**
   * Connects on first use.
   *
   * @param laterEvents hands over the dataset's events that it has not yet, up to the newest
   * @param alerts gives the dataset's alert about a subject
   */
  public PublishOnChange(
      HostedDataset hosted,
      Owner owner,
      Consumer<Consumer<RowEvent>> laterEvents,
      Function<String, Alert> alerts) {
    this.dataset = owner.dataset();
    this.ofSource = new HostedPublisher(hosted, owner, Set.of());
    this.ofService = new HostedPublisher(hosted, Owner.ofService(dataset), Set.of());
    this.laterEvents = laterEvents;
    this.alerts = alerts;
    this.unreachable = alerts.apply("publish/" + hosted.name());
    this.unconfirmed = alerts.apply("removals/" + hosted.name());
  }

  @Override
  public void handle(Event event) {
    if (!event.dataset().equals(dataset)) {
      return;
    }
    if (event instanceof RowEvent.RowSynced synced) {
      HostedPublisher publisher = synced.origin().source().configured() ? ofSource : ofService;
      publish(synced.example().id(), synced.revision() > 1, () -> publisher.put(synced.example()));
      // A row that comes back may be the last one that was held.
      if (synced.revision() > 2) {
        showHeld();
      }
    } else if (event instanceof RowEvent.RowRemoved removed && !stays(removed.id())) {
      remove(removed.id());
    } else if (event instanceof RowEvent.RemovalsConfirmed) {
      showHeld();
      removeConfirmed();
    }
  }

  /**
   * A restore or an outage brings old removals, which would cost a row that is back all that the
   * vendor has of it.
   */
  private boolean stays(String id) {
    if (!removals.held().contains(id)) {
      showHeld();
    }
    return removals.held().contains(id) || removals.hasReturned(id);
  }

  private void showHeld() {
    laterEvents.accept(removals::apply);
    if (removals.held().isEmpty()) {
      unconfirmed.clear();
    } else {
      unconfirmed.raise(
          "%s left the dataset at once, and stay in %s until you confirm that they should go: POST /api/v1/datasets/%s/confirm-removals. If it was a mistake, put them back in the source."
              .formatted(
                  Texts.count(removals.held().size(), "row"), ofSource.destination(), dataset));
    }
  }

  private void removeConfirmed() {
    removals.confirmed().stream().limit(REMOVALS_A_TURN).toList().forEach(this::remove);
    if (!removals.confirmed().isEmpty()) {
      throw new CannotFinishException("More rows are left to remove.");
    }
  }

  private void remove(String id) {
    publish(
        id,
        true,
        () -> {
          if (ofSource.remove(id) == PublishReport.Action.UNCHANGED) {
            ofService.remove(id);
          }
        });
    removals.confirmed().remove(id);
  }

  private void publish(String id, boolean mayHaveProblem, Runnable step) {
    String destination = ofSource.destination();
    Alert row = alerts.apply("publish/" + destination + "/" + id);
    try {
      step.run();
      if (mayHaveProblem) {
        row.clear();
      }
    } catch (RowRefusedException e) {
      row.raise(
          "Row \"%s\" was left as it is in %s. %s".formatted(id, destination, e.getMessage()));
    } catch (CannotFinishException | InvalidInputException e) {
      String message = "Publishing to " + destination + " waits. " + e.getMessage();
      unreachable.raise(message);
      throw new CannotFinishException(message, e);
    }
    unreachable.clear();
  }
}
