package dev.evalsync.dashboard.pages;

import dev.evalsync.dashboard.Statistics;
import dev.evalsync.dashboard.query.DatasetSummary;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.Runs;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import io.javalin.http.Context;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One run: its progress or its verdict, and the rows that did not pass. */
record RunPage(Queries queries, Statistics statistics) implements Page {
  private static final int ROWS = 25;

  record Other(String run, String label) {}

  @Override
  public Map<String, Object> model(Context request) {
    Runs runs = queries.runs();
    Runs.Entry entry = runs.find(request.pathParam("id"));
    String id = entry.run().id();
    DatasetSummary dataset = queries.datasets().summary(entry.run().dataset());
    Runs.Progress progress = runs.progress(id);
    boolean all = Page.parameter(request, "rows").equals("all");
    List<RowResults> rows = runs.rows(id, all, Page.parameter(request, "after"), ROWS + 1);
    return Map.of(
        "entry",
        entry,
        "progress",
        progress,
        "interval",
        statistics.interval(progress.counts().rate(Outcome.PASSED), progress.rows()),
        "isBaseline",
        id.equals(dataset.baseline()),
        "comparisons",
        entry.canBeBaseline() ? comparisons(entry.run(), dataset) : List.of(),
        "problems",
        dataset.problems(),
        "all",
        all,
        "rows",
        rows.stream().limit(ROWS).toList(),
        "next",
        rows.size() > ROWS ? Optional.of(rows.get(ROWS - 1).id()) : Optional.empty());
  }

  private List<Other> comparisons(Run run, DatasetSummary dataset) {
    Optional<String> baseline =
        Optional.ofNullable(dataset.baseline()).filter(id -> !id.equals(run.id()));
    Optional<String> previous =
        queries.runs().fullRunBefore(run).filter(id -> !id.equals(dataset.baseline()));
    return Stream.concat(
            baseline.map(id -> new Other(id, "the baseline")).stream(),
            previous.map(id -> new Other(id, "the previous run")).stream())
        .toList();
  }
}
