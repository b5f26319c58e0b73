package dev.evalsync.worker.tally;

import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import java.util.Optional;

/**
 * Each dataset's baseline, as the tally has it. A new choice's rows are kept apart until the choice
 * itself arrives, so no run is ever gated on half of a baseline.
 */
final class ChosenBaselines {
  private final StateTable<RowCounts> rows;
  private final StateTable<String> chosen;

  ChosenBaselines(Step.Context context) {
    this.rows = context.table("baseline-rows", RowCounts.class);
    this.chosen = context.table("baselines", String.class);
  }

  void apply(Baseline event) {
    String dataset = event.dataset();
    if (event instanceof BaselineRow row) {
      rows.put(TallyStep.key(dataset, row.run()), row.id(), row.toCounts());
    } else if (event instanceof BaselineChosen choice) {
      run(dataset)
          .filter(earlier -> !earlier.equals(choice.run()))
          .ifPresent(earlier -> rows.deleteAll(TallyStep.key(dataset, earlier)));
      chosen.put("", dataset, choice.run());
    }
  }

  /** The id of the dataset's baseline run. */
  Optional<String> run(String dataset) {
    return chosen.get("", dataset);
  }

  /** The row, paired with today's baseline, which may not be the one it was scored under. */
  RowResults pair(String dataset, RowResults row) {
    return run(dataset)
        .map(run -> row.against(rows.get(TallyStep.key(dataset, run), row.id())))
        .orElse(row);
  }
}
