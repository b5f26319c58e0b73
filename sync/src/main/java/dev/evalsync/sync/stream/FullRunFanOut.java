package dev.evalsync.sync.stream;

import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Hands out the tasks of full runs, a chunk at a time, so that no transaction grows with the
 * dataset. The log goes on meanwhile. A row that changes before its turn is handed out first, as it
 * was, and is then passed over because its position is later than the run's.
 */
final class FullRunFanOut {
  static final int CHUNK = 1_000;

  private final Step.Context context;
  private final StateTable<StoredRow> rows;
  private final StateTable<FanOut> saved;
  private final TaskWriter tasks;
  // A copy of the saved fan-outs in memory, since every change of a row has to look at them.
  private final Map<String, FanOut> open = new LinkedHashMap<>();

  /** {@code done} is the id of the last row that was handed out. */
  record FanOut(TaskWriter.RunDetails order, @Nullable String done) {}

  FullRunFanOut(Step.Context context, StateTable<StoredRow> rows, TaskWriter tasks) {
    this.context = context;
    this.rows = rows;
    this.tasks = tasks;
    this.saved = context.table("fan-outs", FanOut.class);
    try (Stream<StateTable.Entry<FanOut>> unfinished = saved.scan("", null)) {
      unfinished.forEach(entry -> open.put(entry.id(), entry.value()));
    }
    open.keySet().forEach(key -> context.inChunks(() -> advance(key)));
  }

  void start(TaskWriter.RunDetails order) {
    String key = order.dataset() + "/" + order.run();
    open.put(key, new FanOut(order, null));
    if (advance(key)) {
      context.inChunks(() -> advance(key));
    }
  }

  /** Call this before a row is replaced or removed. */
  void beforeChange(String dataset, String id, StoredRow row) {
    for (FanOut fanOut : open.values()) {
      String done = fanOut.done();
      if (fanOut.order().dataset().equals(dataset)
          && (done == null || StateTable.compare(id, done) > 0)) {
        sendIfCovered(fanOut, row);
      }
    }
  }

  private boolean advance(String key) {
    FanOut fanOut = open.get(key);
    if (fanOut == null) {
      return false;
    }
    String done = fanOut.done();
    try (Stream<StateTable.Entry<StoredRow>> rest = rows.scan(fanOut.order().dataset(), done)) {
      Iterator<StateTable.Entry<StoredRow>> entries = rest.iterator();
      for (int n = 0; n < CHUNK && entries.hasNext(); n++) {
        StateTable.Entry<StoredRow> entry = entries.next();
        sendIfCovered(fanOut, entry.value());
        done = entry.id();
      }
      if (!entries.hasNext()) {
        open.remove(key);
        saved.delete("", key);
        return false;
      }
    }
    FanOut further = new FanOut(fanOut.order(), done);
    open.put(key, further);
    saved.put("", key, further);
    return true;
  }

  private void sendIfCovered(FanOut fanOut, StoredRow row) {
    if (row.exists() && row.position() < fanOut.order().position()) {
      tasks.send(Topic.TASKS, fanOut.order(), row);
    }
  }
}
