package dev.evalsync.service;

import dev.evalsync.config.Config;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.ingest.reply.TopicListener;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.StreamsStage;
import dev.evalsync.topics.Topic;
import io.javalin.config.RoutesConfig;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.streams.Topology;

/**
 * What every role is started with.
 *
 * @param topicsId names the topics, so that local state from others is not used
 * @param parts where a role puts what it starts and the routes that it serves
 */
record RoleContext(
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

  /** The part is closed when the service stops. */
  <T extends AutoCloseable> T add(T part) {
    return parts.add(part);
  }

  void addRoutes(Consumer<RoutesConfig> routes) {
    parts.addRoutes(routes);
  }

  /** Gives the events of these topics to the handler, as a member of a consumer group. */
  void listen(
      String group, Map<Topic, Class<? extends Event>> topics, TopicListener.Handler handler) {
    add(new TopicListener(cluster, group, topics, handler, deadLetters())).start();
  }

  /** A reader of the revisions of a dataset's rows. */
  DatasetTopicReader<RowEvent> examples(String dataset) {
    return add(new DatasetTopicReader<>(cluster, Topic.EXAMPLES, dataset, RowEvent.class));
  }

  void startStreams(String name, Topology topology) {
    parts.add(StreamsStage.start(name, topology, cluster, folder.streams(topicsId)));
  }
}
