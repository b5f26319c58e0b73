package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows that would fail a gate by themselves, and had no extra tries because they were
 * scored before their baseline was chosen. The next run that is gated on them scores them again.
 */
final class Rechecks {
  private final StateTable<Boolean> unconfirmed;
  private final StateTable<StoredRow> rows;
  private final Baselines baselines;
  private final Function<String, DatasetPolicy> policies;

  Rechecks(
      Step.Context context,
      StateTable<StoredRow> rows,
      Baselines baselines,
      Function<String, DatasetPolicy> policies) {
    this.unconfirmed = context.table("unconfirmed", Boolean.class);
    this.rows = rows;
    this.baselines = baselines;
    this.policies = policies;
  }

  void note(RowScored scored) {
    if (scored.row().mayBeUnlucky()) {
      unconfirmed.put(scored.dataset(), scored.row().id(), true);
    } else if (unconfirmed.get(scored.dataset(), scored.row().id()).isPresent()) {
      unconfirmed.delete(scored.dataset(), scored.row().id());
    }
  }

  List<StoredRow> due(String dataset) {
    DatasetPolicy policy = policies.apply(dataset);
    if (!baselines.has(dataset)) {
      return List.of();
    }
    try (Stream<StateTable.Entry<Boolean>> all = unconfirmed.scan(dataset, null)) {
      return all.flatMap(entry -> rows.get(dataset, entry.id()).stream())
          .filter(row -> isDue(dataset, row.example(), policy))
          .toList();
    }
  }

  private boolean isDue(String dataset, @Nullable Example row, DatasetPolicy policy) {
    return row != null
        && (policy.confirmsRegressions() || row.metadataText(Example.BUG_REFERENCE).isPresent())
        && baselines
            .counts(dataset, Check.addTo(row, policy.checks()))
            .filter(Counts::allPassed)
            .isPresent();
  }
}
