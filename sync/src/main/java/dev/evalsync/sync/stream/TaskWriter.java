package dev.evalsync.sync.stream;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.TestedVersion;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes tasks, each with what is known of its row's earlier results. */
final class TaskWriter {
  /**
   * Only this many rows of a batch are urgent, so that a large import does not delay the next edit.
   */
  static final int URGENT_ROWS = 50;

  private final Deployments deployments;
  private final StateTable<Counts> last;
  private final Baselines baselines;
  private final Function<String, DatasetPolicy> policies;

  /** What the tasks of one run have in common. It is part of the stored state of a full run. */
  record RunDetails(
      String dataset,
      String run,
      long position,
      Instant requestedAt,
      int repetitions,
      @Nullable TestedVersion version) {
    RunDetails at(long later) {
      return new RunDetails(dataset, run, later, requestedAt, repetitions, version);
    }

    boolean isPreview() {
      return version != null && version.branch() != null;
    }
  }

  TaskWriter(
      Step.Context context,
      Baselines baselines,
      Deployments deployments,
      Function<String, DatasetPolicy> policies) {
    this.policies = policies;
    this.deployments = deployments;
    this.last = context.table("last", Counts.class);
    this.baselines = baselines;
  }

  static Topic queue(long sentBefore) {
    return sentBefore < URGENT_ROWS ? Topic.URGENT_TASKS : Topic.TASKS;
  }

  /** The gate reads a row's bug reference from its results, so a change to that counts too. */
  static boolean needsScoring(@Nullable Example old, Example row) {
    return old == null
        || !old.fingerprint().equals(row.fingerprint())
        || !old.metadataText(Example.BUG_REFERENCE).equals(row.metadataText(Example.BUG_REFERENCE));
  }

  void send(Topic queue, RunDetails order, StoredRow row) {
    Example example = requireNonNull(row.example());
    String dataset = order.dataset();
    Counts latest = last.get(dataset, example.id()).orElse(null);
    deployments.send(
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
            inBaseline(dataset, example).orElse(null),
            row.follows(),
            order.version(),
            null));
  }

  void remember(RowScored scored) {
    last.put(scored.dataset(), scored.row().id(), scored.row().counts());
  }

  /** As far as its latest results and the baseline tell. */
  boolean hasPassed(String dataset, Example row) {
    return Stream.of(last.get(dataset, row.id()), inBaseline(dataset, row))
        .flatMap(Optional::stream)
        .anyMatch(Counts::allPassed);
  }

  Optional<Counts> inBaseline(String dataset, Example row) {
    return baselines.counts(dataset, Check.addTo(row, policies.apply(dataset).checks()));
  }

  void forget(String dataset, String id) {
    last.delete(dataset, id);
  }
}
