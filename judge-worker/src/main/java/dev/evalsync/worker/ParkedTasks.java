package dev.evalsync.worker;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.KnownDatasets;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the tasks of a dataset that has left the configuration from any target, and says so. */
final class ParkedTasks {
  private static final Logger LOG = LoggerFactory.getLogger(ParkedTasks.class);

  private final KnownDatasets known;
  private final Controls controls;
  private final Map<String, Map<TopicPartition, Long>> counts = new HashMap<>();
  private final Set<String> unannounced = new HashSet<>();

  ParkedTasks(KnownDatasets known, Controls controls) {
    this.known = known;
    this.controls = controls;
  }

  boolean isParked(String dataset) {
    return !known.configured().contains(dataset)
        && (!known.configured().isEmpty() || controls.wasListed(dataset));
  }

  void count(String dataset, TopicPartition partition) {
    counts.computeIfAbsent(dataset, unused -> new HashMap<>()).merge(partition, 1L, Long::sum);
    unannounced.add(dataset);
  }

  void forget(Collection<TopicPartition> partitions) {
    counts.values().forEach(byPartition -> byPartition.keySet().removeAll(partitions));
  }

  /** Logs each dataset of which more has been parked since the last time. */
  void announce() {
    for (String dataset : unannounced) {
      long rows =
          counts.getOrDefault(dataset, Map.of()).values().stream().mapToLong(Long::longValue).sum();
      LOG.warn(
          "Dataset {} is no longer configured, so its work is parked: {} to score. List it under"
              + " datasets: again to go on, or drop it with 'evalsync erase {}'.",
          dataset,
          Texts.count(rows, "row"),
          dataset);
    }
    unannounced.clear();
  }
}
