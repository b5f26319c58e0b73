package dev.evalsync.topics;

import static dev.evalsync.topics.PartitionReader.await;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListTransactionsOptions;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionListing;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Aborts the transactions that killed processes left open, each of which holds up the readers of
 * its partitions. Kafka would wait for their time-outs, which must be long enough for a million
 * rows.
 */
public final class AbandonedTransactions extends ThreadedStage {
  /** With the time between two looks, this frees a partition well within 30 seconds. */
  public static final Duration PATIENCE = Duration.ofSeconds(15);

  private static final Logger LOG = LoggerFactory.getLogger(AbandonedTransactions.class);
  private static final String UUID = "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}";

  private final Cluster cluster;
  private final Duration patience;
  private final Pattern ofIngest;
  private final Pattern ofStep;
  private Map<String, Sighting> seen = Map.of();

  /** {@code progress} differs whenever the transaction has written more, or another has begun. */
  private record Sighting(List<Long> progress, long sinceNanos) {}

  public AbandonedTransactions(Cluster cluster, Duration patience) {
    super("transaction watch", Duration.ofMillis(100));
    this.cluster = cluster;
    this.patience = patience;
    String prefix = Pattern.quote(cluster.prefix());
    this.ofIngest = Pattern.compile(prefix + "(requests-" + UUID + "|source-.+)");
    this.ofStep = Pattern.compile("((" + prefix + "(?:sync|tally))-" + UUID + ")-\\d+");
  }

  @Override
  protected void run() throws InterruptedException {
    Admin admin = cluster.admin();
    try {
      while (thread.settle(patience.dividedBy(5))) {
        try {
          look(admin);
        } catch (KafkaException e) {
          LOG.debug("The open transactions are unknown", e);
          seen = Map.of();
        }
      }
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  private void look(Admin admin) {
    ListTransactionsOptions open =
        new ListTransactionsOptions().filterStates(List.of(TransactionState.ONGOING));
    List<String> ids =
        await(admin.listTransactions(open).all()).stream()
            .map(TransactionListing::transactionalId)
            .filter(id -> ofIngest.matcher(id).matches() || ofStep.matcher(id).matches())
            .toList();
    Map<String, Sighting> now = new HashMap<>();
    await(admin.describeTransactions(ids).all())
        .forEach(
            (id, transaction) -> {
              Sighting fresh = new Sighting(progress(admin, transaction), System.nanoTime());
              Sighting first =
                  Optional.ofNullable(seen.get(id))
                      .filter(earlier -> earlier.progress().equals(fresh.progress()))
                      .orElse(fresh);
              now.put(id, first);
              if (fresh.sinceNanos() - first.sinceNanos() >= patience.toNanos()
                  && !isBusyStep(admin, id)) {
                LOG.warn("The transaction {} is aborted, since its process seems to be gone.", id);
                await(admin.fenceProducers(List.of(id)).all());
              }
            });
    seen = now;
  }

  private static List<Long> progress(Admin admin, TransactionDescription transaction) {
    long written =
        await(admin.describeProducers(transaction.topicPartitions()).all()).values().stream()
            .flatMap(partition -> partition.activeProducers().stream())
            .filter(producer -> producer.producerId() == transaction.producerId())
            .mapToLong(ProducerState::lastSequence)
            .sum();
    return List.of(transaction.transactionStartTimeMs().orElse(-1), written);
  }

  /** A step can think for long without writing, and its heartbeats then show that it lives. */
  private boolean isBusyStep(Admin admin, String id) {
    Matcher step = ofStep.matcher(id);
    if (!step.matches()) {
      return false;
    }
    // Only the default client id tells which member a transaction belongs to.
    if (cluster.properties().containsKey(CommonClientConfigs.CLIENT_ID_CONFIG)) {
      return true;
    }
    return await(admin.describeConsumerGroups(List.of(step.group(2))).all()).values().stream()
        .flatMap(group -> group.members().stream())
        .anyMatch(member -> member.clientId().startsWith(step.group(1)));
  }

  @Override
  public boolean ready() {
    return true;
  }
}
