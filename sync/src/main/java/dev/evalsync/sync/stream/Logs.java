package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Table;
import java.util.List;
import java.util.stream.Stream;

/** Each dataset's place in its log, and how many rows it has there. */
final class Logs {
  private static final int REQUESTS_KEPT = 100;

  private final Table<Log> logs;
  private final Table<Requests> requests;

  record Log(long position, long rows) {}

  /** The ids of the latest run requests, newest first. */
  record Requests(List<String> runs) {}

  Logs(Step.Context context) {
    this.requests = context.table("requests", Requests.class);
    this.logs = context.table("logs", Log.class);
  }

  /** Every ingest process asks for a scheduled run, under the same id. */
  boolean isNewRequest(RunRequested request) {
    List<String> seen = requests.get("", request.dataset()).map(Requests::runs).orElse(List.of());
    if (seen.contains(request.run())) {
      return false;
    }
    requests.put(
        "",
        request.dataset(),
        new Requests(
            Stream.concat(Stream.of(request.run()), seen.stream()).limit(REQUESTS_KEPT).toList()));
    return true;
  }

  /** Moves one place on. Offsets would do, but they do not survive a move to another cluster. */
  Log advance(String dataset, int addedRows) {
    Log before = logs.get("", dataset).orElse(new Log(0, 0));
    Log after = new Log(before.position() + 1, before.rows() + addedRows);
    logs.put("", dataset, after);
    return after;
  }
}
