package dev.evalsync.judge.reports;

import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.function.Function;

/**
 * All that one command reports: mostly one run, and otherwise several runs or comparisons.
 *
 * @param json the value that stands for it all in JSON
 */
public record ReportSet(
    List<RunReport> runs, List<ComparisonReport> comparisons, List<Failure> failures, Object json) {
  /** A dataset that could not be run. */
  public record Failure(String dataset, String error) {
    public String line() {
      return ReportText.line("Dataset " + dataset + " was not run. " + error);
    }
  }

  private record Targets(List<RunReport> runs, List<Comparison> comparisons) {}

  private record Datasets(List<Object> datasets) {}

  public static ReportSet of(RunReport run) {
    return new ReportSet(List.of(run), List.of(), List.of(), run);
  }

  public static ReportSet of(ComparisonReport compared) {
    return new ReportSet(List.of(), List.of(compared), List.of(), compared.comparison());
  }

  public static ReportSet of(Failure failure) {
    return new ReportSet(List.of(), List.of(), List.of(failure), failure);
  }

  /** Runs of the same rows on one or more targets. Each is compared with the first. */
  public static ReportSet ofTargets(List<RunReport> runs) {
    if (runs.size() == 1) {
      return of(runs.get(0));
    }
    List<ComparisonReport> compared =
        runs.stream().skip(1).map(run -> ComparisonReport.of(runs.get(0), run)).toList();
    return new ReportSet(
        runs,
        compared,
        List.of(),
        new Targets(runs, compared.stream().map(ComparisonReport::comparison).toList()));
  }

  public static ReportSet ofDatasets(List<ReportSet> each) {
    return each.size() == 1
        ? each.get(0)
        : new ReportSet(
            all(each, ReportSet::runs),
            all(each, ReportSet::comparisons),
            all(each, ReportSet::failures),
            new Datasets(each.stream().map(ReportSet::json).toList()));
  }

  private static <T> List<T> all(List<ReportSet> sets, Function<ReportSet, List<T>> part) {
    return sets.stream().map(part).flatMap(List::stream).toList();
  }
}
