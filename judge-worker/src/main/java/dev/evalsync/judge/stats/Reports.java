package dev.evalsync.judge.stats;

import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** Makes a run's report, for the command and the service alike. */
public final class Reports {
  private Reports() {}

  /** The report on the results so far; the run is finished once it has a verdict. */
  public static RunReport of(Run run, List<RowResults> rows, Optional<Verdict> verdict) {
    Counts counts = rows.stream().map(RowResults::counts).reduce(Counts.NONE, Counts::plus);
    String judges =
        rows.stream()
            .flatMap(row -> row.results().stream())
            .map(Result::judge)
            .distinct()
            .sorted()
            .collect(Collectors.joining(", "));
    double passRate = counts.rate(Outcome.PASSED);
    return new RunReport(
        run.id(),
        run.dataset(),
        verdict.isPresent() ? RunReport.Status.FINISHED : RunReport.Status.RUNNING,
        run.scope(),
        run.origin(),
        judges,
        run.rows(),
        run.repetitions(),
        verdict.isPresent() ? 0 : run.rows() - rows.size(),
        rows.stream().filter(row -> row.labels().weakCriteria()).count(),
        counts,
        passRate,
        Wilson.of(passRate, rows.size()),
        counts.rate(Outcome.SKIPPED),
        counts.rate(Outcome.ERRORED),
        verdict.map(Verdict::label).orElse(null),
        verdict.map(Verdict::checks).orElse(List.of()),
        rows);
  }
}
