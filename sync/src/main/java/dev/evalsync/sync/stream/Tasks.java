package dev.evalsync.sync.stream;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Table;
import dev.evalsync.topics.Topic;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Writes tasks, each with what is known of its row's earlier results. */
final class Tasks {
  private final Step.Context context;
  private final Table<Counts> last;
  private final Table<BaselineRow> baselineRows;
  private final Table<String> baselines;

  /** What the tasks of one run have in common. */
  record Order(String dataset, String run, long position, Instant requestedAt, int repetitions) {}

  Tasks(Step.Context context) {
    this.context = context;
    this.last = context.table("last", Counts.class);
    this.baselineRows = context.table("baseline-rows", BaselineRow.class);
    this.baselines = context.table("baselines", String.class);
  }

  void send(Topic queue, Order order, KeptRow row) {
    Example example = requireNonNull(row.example());
    String dataset = order.dataset();
    Counts latest = last.get(dataset, example.id()).orElse(null);
    context.send(
        queue,
        new Task(
            dataset,
            order.run(),
            order.position(),
            row.revision(),
            order.requestedAt(),
            example.withoutNote(),
            row.state(),
            order.repetitions(),
            latest,
            baseline(dataset, example)));
  }

  private @Nullable Counts baseline(String dataset, Example example) {
    return baselines
        .get("", dataset)
        .flatMap(
            run -> baselineRows.get(dataset, example.id()).filter(row -> row.run().equals(run)))
        .filter(row -> row.fingerprint().equals(example.fingerprint()))
        .map(BaselineRow::counts)
        .orElse(null);
  }

  void remember(RowScored scored) {
    if (!scored.superseded()) {
      last.put(scored.dataset(), scored.row().id(), scored.row().counts());
    }
  }

  void remember(Baseline event) {
    if (event instanceof BaselineRow row) {
      baselineRows.put(row.dataset(), row.id(), row);
    } else if (event instanceof BaselineChosen chosen) {
      baselines.put("", chosen.dataset(), chosen.run());
    }
  }

  void forget(String dataset, String id) {
    last.delete(dataset, id);
  }
}
