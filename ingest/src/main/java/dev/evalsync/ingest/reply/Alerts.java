package dev.evalsync.ingest.reply;

import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Makes alerts that share one Kafka producer, which is opened on first use. */
public final class Alerts implements AutoCloseable {
  private final Cluster cluster;
  private final Clock clock;
  private @Nullable Sender sender;

  public Alerts(Cluster cluster, Clock clock) {
    this.cluster = cluster;
    this.clock = clock;
  }

  /** Keep and reuse the alert: it remembers its state, and sends only changes. */
  public Alert of(String dataset, String about) {
    return new Alert(this::send, clock, dataset, about);
  }

  public CompletableFuture<?> send(StatusEvent event) {
    return sender().send(Topic.STATUS, event);
  }

  private synchronized Sender sender() {
    if (sender == null) {
      sender = cluster.sender();
    }
    return sender;
  }

  @Override
  public synchronized void close() {
    if (sender != null) {
      sender.close();
    }
  }
}
