package dev.evalsync.dashboard.pages;

import dev.evalsync.dashboard.query.DatasetSummary;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.RunQueries;
import dev.evalsync.judge.reports.ReportText;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import io.javalin.http.Context;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One run: its progress or its verdict, and the rows that did not pass. */
record RunPage(Queries queries) implements PageModel {
  private static final int ROWS = 25;

  record Other(String run, String label) {}

  @Override
  public Map<String, Object> model(Context request) {
    RunQueries runs = queries.runs();
    RunQueries.Entry entry = runs.find(request.pathParam("id"));
    String id = entry.run().id();
    DatasetSummary dataset = queries.datasets().summary(entry.run().dataset());

    boolean all = PageModel.parameter(request, "rows").equals("all");

    RunReport progress = runs.progress(entry.run());
    return Map.of(
        "entry",
        entry,
        "progress",
        progress,
        "headline",
        ReportText.headline(runs.rowsByWorst(id)),
        "review",
        queries.labels().review(progress),
        "isBaseline",
        id.equals(dataset.baseline()),
        "comparisons",
        entry.canBeBaseline() ? comparisons(entry.run(), dataset) : List.of(),
        "problems",
        dataset.problems(),
        "earlierRuns",
        runs.openBefore(entry.run()),
        "all",
        all,
        "page",
        runs.rows(id, all, PageModel.parameter(request, "after"), ROWS));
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
