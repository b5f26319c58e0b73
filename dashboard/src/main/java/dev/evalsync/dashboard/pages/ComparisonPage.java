package dev.evalsync.dashboard.pages;

import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.RunQueries;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import io.javalin.http.Context;
import java.util.List;
import java.util.Map;

/** Two runs, and the rows that regressed or were fixed between them. */
record ComparisonPage(Queries queries) implements PageModel {
  private static final int ROWS = 25;

  record Side(String label, RunQueries.Entry entry, RunReport progress) {}

  record Pair(RowResults before, RowResults after) {}

  record Group(String title, List<Pair> pairs, long more) {}

  @Override
  public Map<String, Object> model(Context request) {
    Comparison comparison =
        queries
            .runs()
            .compare(PageModel.parameter(request, "a"), PageModel.parameter(request, "b"));
    Side after = side("After", comparison.runB());
    return Map.of(
        "comparison", comparison,
        "after", after.entry(),
        "isBaseline",
            comparison
                .runB()
                .equals(queries.datasets().summary(after.entry().run().dataset()).baseline()),
        "sides", List.of(side("Before", comparison.runA()), after),
        "groups",
            List.of(
                group("Regressed", comparison.regressed(), comparison),
                group("Fixed", comparison.fixed(), comparison)));
  }

  private Side side(String label, String run) {
    RunQueries.Entry entry = queries.runs().find(run);
    return new Side(label, entry, queries.runs().progress(entry.run()));
  }

  private Group group(String title, List<String> ids, Comparison comparison) {
    List<Pair> pairs =
        ids.stream()
            .limit(ROWS)
            .map(
                id ->
                    new Pair(
                        queries.runs().row(comparison.runA(), id),
                        queries.runs().row(comparison.runB(), id)))
            .toList();
    return new Group(title, pairs, ids.size() - pairs.size());
  }
}
