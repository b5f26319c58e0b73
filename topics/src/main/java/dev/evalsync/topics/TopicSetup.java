package dev.evalsync.topics;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.function.ToIntFunction;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Creates the topics that are not there yet. */
public final class TopicSetup {
  private static final int TIMEOUT_MS = 15_000;

  private TopicSetup() {}

  /**
   * Creates what is missing; a topic that exists is left as it is.
   *
   * @param replication empty for the cluster's default
   * @return a hash of the topics' ids, which changes when they are recreated and so invalidates
   *     local state
   */
  public static String ensure(
      Cluster cluster, ToIntFunction<Topic> partitions, Optional<Short> replication) {

    Admin admin = cluster.admin();
    try {
      Set<String> present =
          admin.listTopics(new ListTopicsOptions().timeoutMs(TIMEOUT_MS)).names().get();
      // A topic that a later release adds must match those that are there.
      String changes = cluster.name(Topic.CHANGES);
      Optional<Integer> existing =
          present.contains(changes)
              ? Optional.of(
                  requireNonNull(describe(admin, List.of(changes)).get(changes))
                      .partitions()
                      .size())
              : Optional.empty();
      List<NewTopic> topics = new ArrayList<>();
      for (Topic topic : Topic.values()) {
        int count = existing.filter(any -> !topic.spread()).orElse(partitions.applyAsInt(topic));
        topics.add(
            new NewTopic(cluster.name(topic), Optional.of(count), replication)
                .configs(topic.settings()));
      }
      List<NewTopic> missing = topics.stream().filter(t -> !present.contains(t.name())).toList();
      for (KafkaFuture<Void> created : admin.createTopics(missing).values().values()) {
        awaitCreation(created);
      }
      return identify(cluster, describe(admin, topics.stream().map(NewTopic::name).toList()));
    } catch (ExecutionException e) {
      throw new CannotFinishException(
          "Can't set up the topics on "
              + cluster
              + ": "
              + Texts.sentence(Texts.rootMessage(e))
              + " Check the address and that the broker is up.",
          e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted while setting up the topics.", e);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private static void awaitCreation(KafkaFuture<Void> created)
      throws ExecutionException, InterruptedException {
    try {
      created.get();
    } catch (ExecutionException e) {
      // A peer that starts at the same moment may be first.
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw e;
      }
    }
  }

  /** A new topic takes a moment to reach every broker's metadata. */
  private static Map<String, TopicDescription> describe(Admin admin, List<String> names)
      throws ExecutionException, InterruptedException {
    for (int attempt = 1; ; attempt++) {
      try {
        return admin.describeTopics(names).allTopicNames().get();
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof UnknownTopicOrPartitionException) || attempt == 300) {
          throw e;
        }
        Thread.sleep(50);
      }
    }
  }

  private static String identify(Cluster cluster, Map<String, TopicDescription> topics) {
    Set<Integer> sizes = new TreeSet<>();
    StringBuilder ids = new StringBuilder();
    for (Topic topic : Topic.values()) {
      TopicDescription description = requireNonNull(topics.get(cluster.name(topic)));
      ids.append(description.topicId());
      if (!topic.spread()) {
        sizes.add(description.partitions().size());
      }
    }
    if (sizes.size() > 1) {
      throw new CannotFinishException(
          "The topics "
              + cluster.prefix()
              + "* have "
              + sizes
              + " partitions. All but those for tasks need the same number, so that a dataset stays"
              + " in order.");
    }
    return Hashes.sha256(ids.toString()).substring(0, 12);
  }
}
