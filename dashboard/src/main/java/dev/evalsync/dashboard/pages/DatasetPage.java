package dev.evalsync.dashboard.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.dashboard.query.DatasetQueries;
import dev.evalsync.dashboard.query.DatasetSummary;
import dev.evalsync.dashboard.query.Listing;
import dev.evalsync.dashboard.query.Queries;
import dev.evalsync.dashboard.query.RowFilter;
import dev.evalsync.dashboard.query.RowQueries;
import dev.evalsync.dashboard.query.RunQueries;
import dev.evalsync.judge.stats.WilsonInterval;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Run;
import io.javalin.http.Context;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One dataset: its figures, what needs attention, its runs and its rows. */
record DatasetPage(Queries queries) implements PageModel {
  private static final int ROWS = 25;
  private static final int RUNS = 5;
  private static final int INCIDENTS = 50;
  private static final int ALL_RUNS = 200;
  private static final int POINTS = 60;
  private static final List<String> FILTERS =
      List.of("q", "outcome", "state", "tag", "mode", "criteria");

  record Menu(String name, String label, List<String> options, String chosen) {}

  record Point(
      Instant at,
      @Nullable String commit,
      long rows,
      double pass,
      double low,
      double high,
      double skip) {}

  @Override
  public Map<String, Object> model(Context request) {
    DatasetSummary dataset = queries.datasets().summary(request.pathParam("dataset"));
    UnaryOperator<String> given = name -> PageModel.parameter(request, name);
    RowFilter filter =
        new RowFilter(
            given.apply("q"),
            given.apply("outcome"),
            given.apply("state"),
            given.apply("tag"),
            given.apply("mode"),
            given.apply("criteria"));

    Listing<RowQueries.Line> listing =
        queries.rows().list(dataset.name(), filter, given.apply("after"), ROWS);
    String query =
        FILTERS.stream()
            .filter(name -> !given.apply(name).isEmpty())
            .map(name -> name + "=" + URLEncoder.encode(given.apply(name), UTF_8) + "&")
            .collect(Collectors.joining());
    int shownRuns = given.apply("runs").equals("all") ? ALL_RUNS : RUNS;
    List<RunQueries.Entry> runs = queries.runs().latest(dataset.name(), shownRuns + 1);
    Optional<String> trend = trend(dataset.name());
    List<RunQueries.Entry> shown = runs.stream().limit(shownRuns).toList();
    boolean moreRuns = shownRuns == RUNS && runs.size() > RUNS;
    List<Menu> menus = menus(queries.datasets().choices(dataset.name()), filter);
    return Map.of(
        "dataset",
        dataset,
        "trend",
        trend,
        "runs",
        shown,
        "moreRuns",
        moreRuns,
        "filter",
        filter,
        "menus",
        menus,
        "page",
        listing,
        "query",
        query,
        "incidents",
        queries.datasets().openIncidents(dataset.name(), INCIDENTS));
  }

  private static List<Menu> menus(DatasetQueries.Choices choices, RowFilter filter) {
    return List.of(
        menu("outcome", "Outcome", RowFilter.OUTCOMES, filter.outcome()),
        menu(
            "state",
            "Sync state",
            Arrays.stream(SyncState.values()).map(SyncState::label).toList(),
            filter.state()),
        menu("tag", "Tag", choices.tags(), filter.tag()),
        menu("mode", "Failure mode", choices.failureModes(), filter.failureMode()),
        menu("criteria", "Criteria", RowFilter.QUALITIES, filter.quality()));
  }

  /** A filter that came by a link stays in its menu, even if the menu would not have offered it. */
  private static Menu menu(String name, String label, List<String> options, String chosen) {
    return new Menu(
        name,
        label,
        Stream.concat(options.stream(), Stream.of(chosen))
            .filter(option -> !option.isEmpty())
            .distinct()
            .toList(),
        chosen);
  }

  /** The chart's points as JSON, oldest first; one point makes no chart. */
  private Optional<String> trend(String dataset) {
    List<Point> points = new ArrayList<>();
    for (RunQueries.Entry entry : queries.runs().trend(dataset, POINTS)) {
      Run run = entry.run();
      Counts all = entry.verdict().orElseThrow().results();
      long rows = all.total() / run.repetitions();
      Interval interval = WilsonInterval.of(all.rate(Outcome.PASSED), rows);
      String commit =
          run.origin().source() == Source.GIT
              ? TemplateFilters.revision(requireNonNullElse(run.origin().revision(), ""))
              : null;
      if (rows > 0) {
        points.add(
            0,
            new Point(
                run.origin().at(),
                commit,
                rows,
                all.rate(Outcome.PASSED),
                interval.low(),
                interval.high(),
                all.rate(Outcome.SKIPPED)));
      }
    }
    return points.size() < 2 ? Optional.empty() : Optional.of(RecordJson.string(points));
  }
}
