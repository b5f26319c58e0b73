package dev.evalsync.ingest.source;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.PartitionReader;
import java.time.Duration;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Checks quickly that Kafka is up, so that a hook can fail before its sender times out. */
public final class KafkaProbe implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 3_500;

  private final Cluster cluster;
  private @Nullable Admin admin;

  public KafkaProbe(Cluster cluster) {
    this.cluster = cluster;
  }

  /** Throws {@link CannotFinishException} unless a broker answers now. */
  public void require() {
    try {
      PartitionReader.await(
          admin().describeCluster(new DescribeClusterOptions().timeoutMs(TIMEOUT_MILLIS)).nodes());
    } catch (KafkaException e) {
      throw new CannotFinishException(
          "Kafka can't be reached. Send it again; a repeat does no harm.", e);
    }
  }

  private synchronized Admin admin() {
    if (admin == null) {
      admin = cluster.admin();
    }
    return admin;
  }

  @Override
  public synchronized void close() {
    if (admin != null) {
      admin.close(Duration.ZERO);
    }
  }
}
