package dev.evalsync.dashboard;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.dashboard.query.DatasetQueries;
import dev.evalsync.dashboard.query.DatasetSummary;
import dev.evalsync.dashboard.query.LabelQueries;
import dev.evalsync.schemas.rows.SyncState;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Each dataset's gauges. They are read from its summary at a scrape, so a restart loses nothing.
 */
final class DatasetGauges {
  private record Measure(
      String name, String description, Function<DatasetSummary, @Nullable Number> value) {}

  private static final List<Measure> MEASURES =
      List.of(
          new Measure("rows", "Rows in the dataset", DatasetSummary::rows),
          new Measure("skip.ratio", "Skipped share of latest results", DatasetSummary::skipRate),
          new Measure("error.ratio", "Errored share of latest results", DatasetSummary::errorRate),
          new Measure("pass.ratio", "Passed share of latest results", DatasetSummary::passRate),
          new Measure(
              "weak.criteria.ratio",
              "Share of rows judged by a failure mode alone",
              summary -> (double) summary.weakCriteria() / Math.max(1, summary.rows())),
          new Measure(
              "score.drift",
              "Change in pass rate since the baseline, over unchanged rows",
              summary -> summary.scoreDrift() == null ? null : summary.scoreDrift().delta()),
          new Measure(
              "judge.agreement",
              "The judge's agreement with the labelled answers",
              summary ->
                  summary.judgeAgreement() == null ? null : summary.judgeAgreement().agreement()));

  private final DatasetQueries datasets;
  private final LabelQueries labels;
  private final MeterRegistry registry;
  private final Set<String> declared = new HashSet<>();

  DatasetGauges(DatasetQueries datasets, LabelQueries labels, MeterRegistry registry) {
    this.labels = labels;
    this.datasets = datasets;
    this.registry = registry;
  }

  /** Declares the gauges of datasets that have none yet. */
  synchronized void declare() {
    datasets.names().stream().filter(declared::add).forEach(this::declare);
  }

  private void declare(String dataset) {
    MEASURES.forEach(measure -> gauge(dataset, measure, Tags.empty()));
    gauge(
        dataset,
        new Measure(
            "open.incidents",
            "Rows from Slack that do not pass",
            summary -> datasets.openIncidents(dataset, 0).count()),
        Tags.empty());
    gauge(
        dataset,
        new Measure("labels", "People's labels on results", summary -> labels.count(dataset)),
        Tags.empty());
    for (SyncState state : SyncState.values()) {
      if (state.drifted()) {
        Measure rows =
            new Measure("drift.rows", "Rows with drifted criteria", sum -> sum.rowsIn(state));
        gauge(dataset, rows, Tags.of("state", state.label()));
      }
    }
  }

  /** A value that is not known yet shows as NaN, which no alert takes for a low score. */
  private void gauge(String dataset, Measure measure, Tags tags) {
    Supplier<Number> value =
        () -> requireNonNullElse(measure.value().apply(datasets.summary(dataset)), Double.NaN);
    Gauge.builder("evalsync." + measure.name(), value)
        .description(measure.description())
        .tags(tags.and("dataset", dataset))
        .register(registry);
  }
}
