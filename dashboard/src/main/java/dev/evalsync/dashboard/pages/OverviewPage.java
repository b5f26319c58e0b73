package dev.evalsync.dashboard.pages;

import dev.evalsync.dashboard.query.DatasetSummary;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.SyncState;
import io.javalin.http.Context;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Every dataset at a glance, under a line on what needs a person today. */
record OverviewPage(Queries queries) implements PageModel {

  record Need(String text, String path) {}

  /** What one dataset needs. */
  record Needs(String dataset, List<Need> all) {}

  @Override
  public Map<String, Object> model(Context request) {
    List<DatasetSummary> datasets =
        queries.datasets().names().stream().map(queries.datasets()::summary).toList();
    return Map.of(
        "datasets",
        datasets,
        "today",
        datasets.stream().map(this::needs).filter(needs -> !needs.all.isEmpty()).toList());
  }

  /** Only what no run or sync will mend by itself, the most pressing first. */
  private Needs needs(DatasetSummary dataset) {
    String name = dataset.name();
    String page = "/datasets/" + name;
    List<Need> all = new ArrayList<>();
    queries.runs().trend(name, 1).stream()
        .filter(entry -> !entry.verdict().orElseThrow().passed())
        .forEach(entry -> all.add(new Need("a failed gate", "/runs/" + entry.run().id())));
    Stream.of(
            need(DatasetPage.problems(dataset).size(), "problem", "", page + "#attention"),
            need(
                queries.edits().drafts(name).size(),
                "draft",
                " from Slack to complete",
                page + "#waiting"),
            need(
                queries.datasets().openIncidents(name, 0).count(),
                "open incident",
                "",
                page + "#incidents"),
            need(dataset.attention().failed(), "failing row", "", page + "?outcome=failed#rows"),
            need(dataset.attention().errored(), "errored row", "", page + "?outcome=errored#rows"),
            need(dataset.attention().skipped(), "skipped row", "", page + "?outcome=skipped#rows"),
            need(
                dataset.rowsIn(SyncState.DIVERGED),
                "diverged row",
                " to settle",
                page + "?state=diverged#rows"),
            need(
                dataset.attention().lint(), "note", " to mend", page + "?criteria=misleading#rows"),
            need(queries.edits().proposals(name).size(), "edit", " to merge", page + "#waiting"))
        .flatMap(Optional::stream)
        .forEach(all::add);
    return new Needs(name, all);
  }

  private static Optional<Need> need(long count, String noun, String rest, String path) {
    return count == 0
        ? Optional.empty()
        : Optional.of(new Need(Texts.count(count, noun) + rest, path));
  }
}
