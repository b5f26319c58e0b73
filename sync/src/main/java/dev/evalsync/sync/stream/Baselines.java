package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.Topic;
import java.util.Optional;
import java.util.stream.Stream;

/** Keeps each dataset's baseline for its tasks, and passes it on to the dashboard and the tally. */
final class Baselines {
  private final Step.Context context;
  private final StateTable<BaselineRow> rows;
  private final StateTable<String> chosen;
  private final StateTable<Boolean> tallyHasIt;

  Baselines(Step.Context context) {
    this.context = context;
    this.rows = context.table("baseline-rows", BaselineRow.class);
    this.chosen = context.table("baselines", String.class);
    this.tallyHasIt = context.table("baselines-in-tally", Boolean.class);
  }

  void apply(Baseline event) {
    if (event instanceof BaselineRow row) {
      rows.put(row.dataset(), row.id(), row);
    } else if (event instanceof BaselineChosen choice) {
      chosen.put("", choice.dataset(), choice.run());
      tallyHasIt.put("", choice.dataset(), true);
    }
    context.send(Topic.EXAMPLES, event);
    context.send(Topic.SCORES, event);
  }

  /** How this version of the row did in the baseline. */
  Optional<Counts> counts(String dataset, Example example) {
    return chosen
        .get("", dataset)
        .flatMap(
            run ->
                RowCounts.find(
                    example.id(),
                    example.fingerprint(),
                    id ->
                        rows.get(dataset, id)
                            .filter(row -> row.run().equals(run))
                            .map(BaselineRow::toCounts)))
        .map(RowCounts::counts);
  }

  /** Release 1.0 did not tell the tally of a baseline, so one that it stored is sent on once. */
  void migrate(String dataset, Origin origin) {
    Optional<String> run = chosen.get("", dataset);
    if (run.isEmpty() || tallyHasIt.get("", dataset).isPresent()) {
      return;
    }
    try (Stream<StateTable.Entry<BaselineRow>> stored = rows.scan(dataset, null)) {
      stored
          .map(StateTable.Entry::value)
          .filter(row -> row.run().equals(run.get()))
          .forEach(row -> context.send(Topic.SCORES, row));
    }
    context.send(Topic.SCORES, new BaselineChosen(dataset, origin, run.get()));
    tallyHasIt.put("", dataset, true);
  }

  boolean has(String dataset) {
    return chosen.get("", dataset).isPresent();
  }
}
