package dev.evalsync.topics;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.rows.Example;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.utils.Utils;

/** Every topic, declared once. A record's key is {@code dataset/subject}. */
public enum Topic {
  /** Sources to sync: each dataset's ordered log. */
  CHANGES(Keep.forDays(30)),
  /** Sync to readers: every current row and the baseline, and 90 days of earlier revisions. */
  EXAMPLES(Keep.latestAndDays(90)),
  /** Sync to workers: full runs and large batches. */
  TASKS(Keep.forDays(30)),
  /** Sync to workers: a few changed rows, which a person is waiting for. These go first. */
  URGENT_TASKS(Keep.forDays(30)),
  /** Workers and sync to the tally. A result can repeat here. */
  SCORES(Keep.forDays(30)),
  /** The tally to readers: every row's latest results, and 90 days of runs. */
  RESULTS(Keep.latestAndDays(90)),
  /** What each source last published. */
  SOURCES(Keep.latestAndDays(0)),
  /** Problems, and each source's last revision. */
  STATUS(Keep.latestAndDays(0)),
  /** Reports from Slack that wait to be filed, and news of their rows. */
  INCIDENTS(Keep.forDays(30)),
  /** What each Slack thread has filed, and what it was told. */
  THREADS(Keep.latestAndDays(0)),
  /** People's verdicts on results, for good. */
  LABELS(Keep.latestAndDays(0)),
  /** People's edits of rows that a source holds, and which of them wait to be merged. */
  EDITS(Keep.latestAndDays(0)),
  /** To every worker: what is stopped, and what runs have spent. It outlasts any task. */
  CONTROLS(Keep.latestForDays(60)),
  /** Records that could not be read. */
  DEAD_LETTERS(Keep.forDays(30));

  /** A synced row can hold its note twice, and the event adds a little. */
  public static final int MAX_RECORD_BYTES = 3 * Example.MAX_BYTES;

  /** The consumer group that files incidents. */
  public static final String INCIDENTS_GROUP = "slack";

  /** The topics that are queues of work, each with the consumer group that reads it. */
  public static final Map<Topic, String> QUEUES =
      Map.of(
          CHANGES,
          "sync",
          TASKS,
          "judge",
          URGENT_TASKS,
          "judge",
          SCORES,
          "tally",
          INCIDENTS,
          INCIDENTS_GROUP);

  private final Keep keep;

  Topic(Keep keep) {
    this.keep = keep;
  }

  /** The name without its prefix. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** How long a record is certain to stay. */
  public Duration retention() {
    return Duration.ofDays(keep.days());
  }

  /** The settings that the topic is created with. */
  public Map<String, String> settings() {
    return Map.of(
        TopicConfig.CLEANUP_POLICY_CONFIG,
        keep.policy(),
        keep.policy().equals(TopicConfig.CLEANUP_POLICY_COMPACT)
            ? TopicConfig.MIN_COMPACTION_LAG_MS_CONFIG
            : TopicConfig.RETENTION_MS_CONFIG,
        Long.toString(retention().toMillis()),
        TopicConfig.RETENTION_BYTES_CONFIG,
        "-1",
        TopicConfig.SEGMENT_BYTES_CONFIG,
        Integer.toString(64 << 20),
        TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
        Integer.toString(MAX_RECORD_BYTES));
  }

  /**
   * Whether a dataset's records are spread over all partitions, so that many workers share them.
   */
  public boolean spread() {
    return this == TASKS || this == URGENT_TASKS;
  }

  /** The partition for a key. A dataset has the same one on every topic that is not spread. */
  public int partition(byte[] key, int partitions) {
    byte[] spreadBy = spread() ? key : Events.dataset(key).getBytes(UTF_8);
    return Utils.toPositive(Utils.murmur2(spreadBy)) % partitions;
  }

  private record Keep(String policy, int days) {
    static Keep forDays(int days) {
      return new Keep(TopicConfig.CLEANUP_POLICY_DELETE, days);
    }

    static Keep latestAndDays(int days) {
      return new Keep(TopicConfig.CLEANUP_POLICY_COMPACT, days);
    }

    static Keep latestForDays(int days) {
      return new Keep(
          TopicConfig.CLEANUP_POLICY_COMPACT + "," + TopicConfig.CLEANUP_POLICY_DELETE, days);
    }
  }
}
