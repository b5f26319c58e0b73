package dev.evalsync.dashboard;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.dashboard.query.DatasetQueries;
import dev.evalsync.dashboard.query.DatasetSummary;
import dev.evalsync.schemas.rows.SyncState;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Each dataset's gauges. They are read from its summary at a scrape, so a restart loses nothing.
 */
final class DatasetGauges {
  private final DatasetQueries datasets;
  private final MeterRegistry registry;
  private final Set<String> declared = new HashSet<>();

  DatasetGauges(DatasetQueries datasets, MeterRegistry registry) {
    this.datasets = datasets;
    this.registry = registry;
  }

  /** Declares the gauges of datasets that have none yet. */
  synchronized void declare() {
    datasets.names().stream().filter(declared::add).forEach(this::declare);
  }

  private void declare(String name) {
    Tags tags = Tags.of("dataset", name);
    gauge(name, "evalsync.rows", "Rows in the dataset", tags, DatasetSummary::rows);
    gauge(
        name,
        "evalsync.skip.ratio",
        "Skipped share of each row's latest results",
        tags,
        DatasetSummary::skipRate);
    gauge(
        name,
        "evalsync.error.ratio",
        "Errored share of each row's latest results",
        tags,
        DatasetSummary::errorRate);
    gauge(
        name,
        "evalsync.pass.ratio",
        "Passed share of each row's latest results",
        tags,
        DatasetSummary::passRate);
    gauge(
        name,
        "evalsync.weak.criteria.ratio",
        "Share of rows judged by a failure mode alone",
        tags,
        summary -> (double) summary.weakCriteria() / Math.max(1, summary.rows()));
    gauge(
        name,
        "evalsync.score.drift",
        "Change in pass rate since the baseline, over unchanged rows",
        tags,
        summary -> summary.scoreDrift() == null ? null : summary.scoreDrift().delta());
    gauge(
        name,
        "evalsync.judge.agreement",
        "The judge's agreement with the labelled answers",
        tags,
        summary -> summary.judgeAgreement() == null ? null : summary.judgeAgreement().agreement());
    Arrays.stream(SyncState.values())
        .filter(SyncState::drifted)
        .forEach(
            state ->
                gauge(
                    name,
                    "evalsync.drift.rows",
                    "Rows whose source has drifted criteria",
                    tags.and("state", state.label()),
                    summary -> summary.rowsIn(state)));
  }

  /** A value that is not known yet shows as NaN, which no alert takes for a low score. */
  private void gauge(
      String dataset,
      String name,
      String description,
      Tags tags,
      Function<DatasetSummary, @Nullable Number> value) {
    Gauge.builder(
            name, () -> requireNonNullElse(value.apply(datasets.summary(dataset)), Double.NaN))
        .description(description)
        .tags(tags)
        .register(registry);
  }
}
