package dev.evalsync.worker.tally;

import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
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
  private final StateTable<Boolean> arriving;

  ChosenBaselines(Step.Context context) {
    this.rows = context.table("baseline-rows", RowCounts.class);
    this.chosen = context.table("baselines", String.class);
    this.arriving = context.table("baselines-arriving", Boolean.class);
  }

  void apply(Baseline event) {
    String dataset = event.dataset();
    if (event instanceof BaselineRow row) {
      rows.put(TallyStep.key(dataset, row.run()), row.id(), row.toCounts());
      arriving.put(dataset, row.run(), true);
    } else if (event instanceof BaselineChosen choice) {
      arriving.delete(dataset, choice.run());
      // Two processes can choose at once, and the other's choice may be the run that this replaces.
      run(dataset)
          .filter(
              earlier -> !earlier.equals(choice.run()) && arriving.get(dataset, earlier).isEmpty())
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
        .map(run -> row.against(id -> rows.get(TallyStep.key(dataset, run), id)))
        .orElse(row);
  }

  Gate.Against against(Run run) {
    if (run(run.dataset()).isEmpty()) {
      return Gate.Against.NO_BASELINE;
    }
    return run.scope() == Run.Scope.ROWS ? Gate.Against.BASELINE_IF_SHARED : Gate.Against.BASELINE;
  }
}
