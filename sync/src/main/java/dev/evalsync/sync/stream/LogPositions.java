package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Each dataset's position in its log of changes, its row count and its recent run requests. */
final class LogPositions {
  private static final int REQUESTS_KEPT = 100;

  private final StateTable<Log> logs;
  private final StateTable<Requests> requests;

  record Log(long position, long rows) {}

  /** The ids of the latest run requests, newest first. */
  record Requests(List<String> runs) {}

  LogPositions(Step.Context context) {
    this.requests = context.table("requests", Requests.class);
    this.logs = context.table("logs", Log.class);
  }

  /** Filters repeats: every ingest process requests a scheduled run, all under the same id. */
  boolean isNewRequest(RunRequested request) {
    List<String> seen = requests.get("", request.dataset()).map(Requests::runs).orElse(List.of());
    if (seen.contains(request.run())) {
      return false;
    }
    Stream<String> newestFirst = Stream.concat(Stream.of(request.run()), seen.stream());
    requests.put("", request.dataset(), new Requests(newestFirst.limit(REQUESTS_KEPT).toList()));
    return true;
  }

  /** Returns the next position. Kafka's offsets are not used, since a restore changes them. */
  Log advance(String dataset, int addedRows) {
    Log before = logs.get("", dataset).orElse(new Log(0, 0));
    Log after = new Log(before.position() + 1, before.rows() + addedRows);
    logs.put("", dataset, after);
    return after;
  }

  Map<String, Long> rowsByDataset() {
    try (Stream<StateTable.Entry<Log>> all = logs.scan("", null)) {
      return all.collect(Collectors.toMap(StateTable.Entry::id, log -> log.value().rows()));
    }
  }
}
