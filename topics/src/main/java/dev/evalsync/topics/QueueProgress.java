package dev.evalsync.topics;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.jspecify.annotations.Nullable;

/**
 * How far one partition of a queue is done, where datasets can overtake each other. Kafka keeps it
 * as the committed offset, which is the lowest, and that offset's metadata.
 *
 * @param head every record before it is done, but for the datasets that are behind
 * @param behind each of those datasets' first record that is not done
 */
public record QueueProgress(long head, Map<String, Long> behind) {
  public static final QueueProgress NONE = new QueueProgress(0, Map.of());

  // A broker takes 4,096 bytes of metadata unless it is told otherwise.
  private static final int MAX_METADATA = 4_000;

  /** Metadata that is absent, as after release 1.0 or a reset of the offsets, adds nothing. */
  public static QueueProgress of(@Nullable OffsetAndMetadata committed) {
    if (committed == null) {
      return NONE;
    }
    String[] parts = committed.metadata().split(" ", -1);
    if (!parts[0].matches("\\d{1,18}")) {
      return new QueueProgress(committed.offset(), Map.of());
    }
    Map<String, Long> behind = new HashMap<>();
    for (int i = 1; i + 1 < parts.length; i += 2) {
      behind.put(parts[i], Long.parseLong(parts[i + 1]));
    }
    return new QueueProgress(Long.parseLong(parts[0]), behind);
  }

  public boolean isDone(String dataset, long offset) {
    return offset < behind.getOrDefault(dataset, head);
  }

  /** If too many datasets are behind, the head moves back, and a crash repeats more. */
  public OffsetAndMetadata toOffset() {
    StringBuilder listed = new StringBuilder();
    long upTo = head;
    for (Map.Entry<String, Long> dataset :
        behind.entrySet().stream().sorted(Map.Entry.comparingByValue()).toList()) {
      String entry = " " + dataset.getKey() + " " + dataset.getValue();
      if (listed.length() + entry.length() > MAX_METADATA) {
        upTo = dataset.getValue();
        break;
      }
      listed.append(entry);
    }
    return new OffsetAndMetadata(
        behind.values().stream().reduce(head, Math::min), upTo + listed.toString());
  }
}
