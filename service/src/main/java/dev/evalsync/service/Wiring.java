package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.StreamsStage;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import org.apache.kafka.streams.Topology;

/**
 * What every role is started with.
 *
 * @param topicsId names the topics, so that local state from others is not used
 * @param parts where a role puts what it starts and the routes that it serves
 */
record Wiring(
    Config config,
    Cluster cluster,
    String topicsId,
    DataFolder folder,
    MeterRegistry metrics,
    Clock clock,
    DashboardLinks links,
    RunningParts parts) {
  DeadLetters deadLetters() {
    return new DeadLetters(metrics, clock);
  }

  void startStreams(String name, Topology topology) {
    parts.add(StreamsStage.start(name, topology, cluster, folder.streams(topicsId)));
  }
}
