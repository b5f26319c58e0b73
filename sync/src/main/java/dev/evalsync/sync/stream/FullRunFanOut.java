package dev.evalsync.sync.stream;

import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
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
  private final PreviewRuns previews;
  private final Consumer<Run> announce;
  // A copy of the saved fan-outs in memory, since every change of a row has to look at them.
  private final Map<String, FanOut> open = new LinkedHashMap<>();

  /**
   * A run that is being handed out.
   *
   * @param done the id of the last row that was looked at
   * @param chosen a run of only some rows, with their number so far. It is announced at the end
   */
  record FanOut(TaskWriter.RunDetails order, @Nullable String done, @Nullable Run chosen) {
    FanOut further(@Nullable String last, int sent) {
      return new FanOut(order, last, chosen == null ? null : chosen.withRows(chosen.rows() + sent));
    }

    boolean selects(Example row) {
      return chosen == null || chosen.request() == null || chosen.request().selects(row);
    }
  }

  FullRunFanOut(
      Step.Context context,
      StateTable<StoredRow> rows,
      TaskWriter tasks,
      PreviewRuns previews,
      Consumer<Run> announce) {
    this.previews = previews;
    this.announce = announce;
    this.context = context;
    this.rows = rows;
    this.tasks = tasks;
    this.saved = context.table("fan-outs", FanOut.class);
    try (Stream<StateTable.Entry<FanOut>> unfinished = saved.scan("", null)) {
      unfinished.forEach(entry -> open.put(entry.id(), entry.value()));
    }
    open.keySet().forEach(key -> context.inChunks(() -> advance(key)));
  }

  /** {@code chosen} is the run, with its rows so far, if it takes only some of the stored ones. */
  void start(TaskWriter.RunDetails order, @Nullable Run chosen) {
    String key = order.dataset() + "/" + order.run();
    open.put(key, new FanOut(order, null, chosen));
    if (advance(key)) {
      context.inChunks(() -> advance(key));
    }
  }

  /** Call this before a row is replaced or removed. */
  void beforeChange(String dataset, String id, StoredRow row) {
    for (Map.Entry<String, FanOut> entry : open.entrySet()) {
      FanOut fanOut = entry.getValue();
      String done = fanOut.done();
      if (fanOut.order().dataset().equals(dataset)
          && (done == null || StateTable.compare(id, done) > 0)) {
        if (sendIfCovered(fanOut, row) && fanOut.chosen() != null) {
          entry.setValue(fanOut.further(done, 1));
          saved.put("", entry.getKey(), entry.getValue());
        }
      }
    }
  }

  private boolean advance(String key) {
    FanOut fanOut = open.get(key);
    if (fanOut == null) {
      return false;
    }
    String done = fanOut.done();
    int sent = 0;
    try (Stream<StateTable.Entry<StoredRow>> rest = rows.scan(fanOut.order().dataset(), done)) {
      Iterator<StateTable.Entry<StoredRow>> entries = rest.iterator();
      for (int n = 0; n < CHUNK && entries.hasNext(); n++) {
        StateTable.Entry<StoredRow> entry = entries.next();
        sent += sendIfCovered(fanOut, entry.value()) ? 1 : 0;
        done = entry.id();
      }
      if (!entries.hasNext()) {
        Optional.ofNullable(fanOut.further(done, sent).chosen()).ifPresent(announce);
        open.remove(key);
        saved.delete("", key);
        return false;
      }
    }
    FanOut further = fanOut.further(done, sent);
    open.put(key, further);
    saved.put("", key, further);
    return true;
  }

  private boolean sendIfCovered(FanOut fanOut, StoredRow row) {
    Example example = row.example();
    boolean covered =
        example != null
            && row.position() < fanOut.order().position()
            && fanOut.selects(example)
            && !previews.covers(fanOut.order(), example.id());
    if (covered) {
      tasks.send(Topic.TASKS, fanOut.order(), row);
    }
    return covered;
  }
}
