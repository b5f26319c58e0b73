package dev.evalsync.sync.stream;

import dev.evalsync.schemas.topics.Step;
import dev.evalsync.schemas.topics.Table;

/** Each dataset's place in its log, and how many rows it has there. */
final class Logs {
  private final Table<Log> logs;

  record Log(long position, long rows) {}

  Logs(Step.Context context) {
    this.logs = context.table("logs", Log.class);
  }

  /** Moves one place on. Offsets would do, but they do not survive a move to another cluster. */
  Log advance(String dataset, int addedRows) {
    Log before = logs.get("", dataset).orElse(new Log(0, 0));
    Log after = new Log(before.position() + 1, before.rows() + addedRows);
    logs.put("", dataset, after);
    return after;
  }
}
