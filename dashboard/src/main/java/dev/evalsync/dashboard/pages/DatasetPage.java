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
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.judge.stats.WilsonInterval;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Interval;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import io.javalin.http.Context;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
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
      List.of("q", "outcome", "state", "tag", "split", "mode", "criteria");
  private static final List<String> SLICES = List.of("tag", "split");

  record RunLine(RunQueries.Entry entry, @Nullable String target) {
    public @Nullable String commit() {
      return RunSubject.of(entry.run()).commit();
    }
  }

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
            given.apply("split"),
            given.apply("mode"),
            given.apply("criteria"));

    Listing<RowQueries.Line> listing =
        queries.rows().list(dataset.name(), filter, given.apply("after"), ROWS);
    int shownRuns = given.apply("runs").equals("all") ? ALL_RUNS : RUNS;
    List<RunQueries.Entry> runs = queries.runs().latest(dataset.name(), shownRuns + 1);
    Optional<String> trend = trend(dataset.name());
    List<RunQueries.Entry> shown = runs.stream().limit(shownRuns).toList();
    boolean moreRuns = shownRuns == RUNS && runs.size() > RUNS;
    List<Menu> menus = menus(queries.datasets().choices(dataset.name()), filter);
    Map<String, Object> model = new HashMap<>(people(dataset));
    model.put("dataset", dataset);
    model.put("figures", queries.datasets().summary(dataset.name(), filter.tag(), filter.split()));
    model.put("slice", query(given, SLICES));
    model.put("trend", trend);
    model.put(
        "runs",
        shown.stream()
            .map(entry -> new RunLine(entry, queries.runs().target(entry.run().id()).orElse(null)))
            .toList());
    model.put("moreRuns", moreRuns);
    model.put("filter", filter);
    model.put("menus", menus);
    model.put("page", listing);
    model.put("query", query(given, FILTERS));
    return model;
  }

  /** What waits for a person, and what people's labels say. */
  private Map<String, Object> people(DatasetSummary dataset) {
    String name = dataset.name();
    Optional<String> lastFull = queries.runs().lastFullRun(name);
    Optional<RunReport> reviewed =
        queries
            .labels()
            .lastReviewedRun(name)
            .or(() -> lastFull)
            .map(run -> queries.runs().progress(queries.runs().find(run).run()));
    return Map.of(
        "problems",
        problems(dataset),
        "drafts",
        queries.edits().drafts(name),
        "proposals",
        queries.edits().proposals(name),
        "incidents",
        queries.datasets().openIncidents(name, INCIDENTS),
        "lastFull",
        lastFull,
        "reviewed",
        reviewed,
        "review",
        reviewed.map(queries.labels()::review),
        "labels",
        queries.labels().count(name));
  }

  /** Drafts have a list of their own. */
  static List<DatasetSummary.Problem> problems(DatasetSummary dataset) {
    return dataset.problems().stream().filter(problem -> !problem.about().equals("draft")).toList();
  }

  /** The given ones of these parameters, each followed by an ampersand. */
  private static String query(UnaryOperator<String> given, List<String> names) {
    return names.stream()
        .filter(name -> !given.apply(name).isEmpty())
        .map(name -> name + "=" + URLEncoder.encode(given.apply(name), UTF_8) + "&")
        .collect(Collectors.joining());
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
        menu("split", "Split", choices.splits(), filter.split()),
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
