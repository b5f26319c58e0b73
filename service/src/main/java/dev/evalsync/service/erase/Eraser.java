package dev.evalsync.service.erase;

import dev.evalsync.config.KafkaConfig;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.service.DataFolder;
import dev.evalsync.service.KafkaConnection;
import dev.evalsync.service.backup.BackupFile;
import dev.evalsync.service.backup.BackupFile.Entry;
import dev.evalsync.service.backup.KafkaBackup;
import dev.evalsync.service.broker.EmbeddedBroker;
import dev.evalsync.topics.Cluster;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/**
 * Erases by writing the record anew without what is to go, since Kafka can't remove one record from
 * a log, and by dropping every cache that was made from the old one.
 */
public final class Eraser {
  private final Erasure erasure;
  private final KafkaConfig config;
  private final DataFolder folder;
  private final Clock clock;
  private final Redactor redactor;
  private final RecordFilter filter;
  private final Map<String, Set<String>> savedRuns;

  /**
   * What goes, or would go.
   *
   * @param records how many, by their topic
   * @param resumed whether an earlier erase that had been cut short was finished first
   */
  public record Found(Map<String, Long> records, int savedRuns, boolean resumed) {
    public boolean isEmpty() {
      return records.isEmpty() && savedRuns == 0;
    }
  }

  public Eraser(
      Erasure erasure,
      KafkaConfig config,
      DataFolder folder,
      Clock clock,
      Consumer<String> warnings) {
    this.erasure = erasure;
    this.config = config;
    this.folder = folder;
    this.clock = clock;
    this.redactor = new Redactor(erasure);
    this.filter = new RecordFilter(erasure, redactor);
    this.savedRuns = new SavedRuns(folder.root(), erasure, warnings).find();
  }

  /** Erases from the folder and its embedded broker. Unless {@code really}, it only looks. */
  public Found inFolder(boolean really) throws IOException {
    FolderSwap swap = new FolderSwap(folder);
    boolean resumed = folder.finishedErasure().isPresent();
    int partitions = 0;
    if (Files.exists(folder.broker())) {
      try (KafkaConnection old = KafkaConnection.embedded(config, folder.broker(), folder)) {
        partitions = inspect(old.cluster());
        if (really && mayErase(resumed)) {
          BackupFile.write(swap.scratchFile(), partitions, kept(old.cluster(), partitions));
        }
      }
    }
    boolean erases = mayErase(resumed) && really;
    if (erases && partitions > 0) {
      EmbeddedBroker.keepPort(folder.broker(), swap.newBroker());
      try (KafkaConnection fresh = KafkaConnection.embedded(config, swap.newBroker(), folder)) {
        KafkaBackup.restore(fresh, swap.scratchFile(), partitions, clock);
      }
    }
    if (erases) {
      swap.commit(erasure, redactor);
    }
    return new Found(filter.found(), savedRuns.size(), resumed);
  }

  /** Erases from a cluster, and from the folder's caches and saved runs. */
  public Found onCluster(String bootstrap, boolean really)
      throws IOException, InterruptedException {
    try (KafkaConnection kafka = KafkaConnection.open(config, Optional.of(bootstrap), folder)) {
      TopicSwap topics = new TopicSwap(kafka, clock);
      boolean resumed = really && TopicSwap.isUnderWay(kafka.cluster());
      if (resumed) {
        topics.finish();
      }
      TopicSwap.requireNoneUnderWay(kafka.cluster());
      topics.requireStopped();
      int partitions = inspect(kafka.cluster());
      if (mayErase(resumed) && really && !filter.found().isEmpty()) {
        topics.decide(partitions, kept(kafka.cluster(), partitions));
        topics.finish();
      }
      if (really) {
        new FolderSwap(folder).commit(erasure, redactor);
      }
      return new Found(filter.found(), savedRuns.size(), resumed);
    }
  }

  private int inspect(Cluster cluster) {
    int partitions = KafkaBackup.partitions(cluster);
    if (partitions > 0) {
      KafkaBackup.read(cluster, filter::inspect);
    }
    return partitions;
  }

  private Consumer<Consumer<Entry>> kept(Cluster cluster, int partitions) {
    filter.requireNoRunBeingHandedOut();
    return out -> {
      filter.begin(partitions, clock.instant(), out);
      KafkaBackup.read(cluster, entry -> filter.apply(entry, out));
    };
  }

  /** Whether there is anything to erase. A name that is found nowhere is most likely mistyped. */
  private boolean mayErase(boolean resumed) {
    boolean nothing = filter.found().isEmpty() && savedRuns.isEmpty();
    Set<String> unknown = new TreeSet<>(erasure.ids());
    unknown.removeAll(filter.idsFound());
    savedRuns.values().forEach(unknown::removeAll);
    // The journal of an unfinished run may hold any row.
    boolean mayBeInJournal = filter.found().isEmpty() && savedRuns.containsValue(Set.of());
    if (!resumed && (nothing || (!unknown.isEmpty() && !mayBeInJournal))) {
      String what =
          erasure.takesDataset() ? "" : "row \"" + String.join("\" or \"", unknown) + "\" of ";
      throw new InvalidInputException(
          "There is no trace of %sdataset %s here, so nothing was erased. Check the names, and --data-dir or --kafka."
              .formatted(what, erasure.dataset()));
    }
    return !nothing;
  }
}
