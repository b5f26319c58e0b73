package dev.evalsync.ingest.reply;

import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/**
 * Makes alerts, which share one connection to Kafka. It is opened when one of them first speaks.
 */
public final class Alerts implements AutoCloseable {
  private final Cluster cluster;
  private final Clock clock;
  private @Nullable Sender sender;

  public Alerts(Cluster cluster, Clock clock) {
    this.cluster = cluster;
    this.clock = clock;
  }

  /** Keep the alert for as long as its subject lasts: it remembers what it has said. */
  public Alert of(String dataset, String about) {
    return new Alert(event -> sender().send(Topic.STATUS, event), clock, dataset, about);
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
