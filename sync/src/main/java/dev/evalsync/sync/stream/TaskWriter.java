package dev.evalsync.sync.stream;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.time.Instant;
import java.util.function.Function;

/** Writes tasks, each with what is known of its row's earlier results. */
final class TaskWriter {
  private final Step.Context context;
  private final StateTable<Counts> last;
  private final Baselines baselines;
  private final Function<String, DatasetPolicy> policies;

  /** What the tasks of one run have in common. It is part of the stored state of a full run. */
  record RunDetails(
      String dataset, String run, long position, Instant requestedAt, int repetitions) {}

  TaskWriter(Step.Context context, Baselines baselines, Function<String, DatasetPolicy> policies) {
    this.policies = policies;
    this.context = context;
    this.last = context.table("last", Counts.class);
    this.baselines = baselines;
  }

  void send(Topic queue, RunDetails order, StoredRow row) {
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
            baselines
                .counts(dataset, Check.addTo(example, policies.apply(dataset).checks()))
                .orElse(null),
            row.follows()));
  }

  void remember(RowScored scored) {
    if (!scored.superseded()) {
      last.put(scored.dataset(), scored.row().id(), scored.row().counts());
    }
  }

  void forget(String dataset, String id) {
    last.delete(dataset, id);
  }
}
