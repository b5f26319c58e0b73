package dev.evalsync.judge.stats;

import static java.util.Objects.requireNonNull;

import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Makes a run's report, for the command and the service alike. */
public final class Reports {
  private Reports() {}

  /** The report on the results so far; the run is finished once it has a verdict. */
  public static RunReport of(Run run, List<RowResults> rows, Optional<Verdict> verdict) {
    Set<String> graders = new TreeSet<>();
    rows.forEach(row -> row.results().forEach(result -> graders.add(result.judge())));
    Counts counts = rows.stream().map(RowResults::counts).reduce(Counts.NONE, Counts::plus);
    long weak = rows.stream().filter(row -> row.labels().weakCriteria()).count();
    return report(run, rows.size(), weak, counts, graders, rows, verdict);
  }

  /** The report on {@code scored} rows without the rows. {@code graders} are joined by commas. */
  public static RunReport progress(Run run, long scored, long weak, Counts counts, String graders) {
    return report(
        run, scored, weak, counts, List.of(graders.split(", ", -1)), List.of(), Optional.empty());
  }

  private static RunReport report(
      Run run,
      long scored,
      long weak,
      Counts counts,
      Collection<String> graders,
      List<RowResults> listed,
      Optional<Verdict> verdict) {
    Breakdown breakdown = new Breakdown();
    listed.forEach(row -> breakdown.add(row.labels(), row.counts()));
    double passRate = counts.rate(Outcome.PASSED);
    return new RunReport(
        RunReport.FORMAT,
        run.id(),
        run.dataset(),
        verdict.isPresent() ? RunReport.Status.FINISHED : RunReport.Status.RUNNING,
        run.scope(),
        run.origin(),
        judge(graders),
        graders.contains(LocalJudge.NAME) ? LocalJudge.NOTE : null,
        run.rows(),
        run.repetitions(),
        verdict.isPresent() ? 0 : run.rows() - scored,
        weak,
        counts,
        passRate,
        Wilson.of(passRate, scored),
        counts.rate(Outcome.SKIPPED),
        counts.rate(Outcome.ERRORED),
        verdict.map(Verdict::label).orElse(null),
        verdict.map(Verdict::checks).orElse(List.of()),
        breakdown.groups(),
        listed.stream().filter(row -> row.counts().flaky()).map(RowResults::id).toList(),
        listed.stream().filter(RowResults::bugIsBack).map(Reports::returnedBug).toList(),
        null,
        null,
        listed);
  }

  static RunReport.ReturnedBug returnedBug(RowResults row) {
    return new RunReport.ReturnedBug(
        row.id(),
        requireNonNull(row.labels().bugReference()),
        row.results().size() + row.extraTries().size());
  }

  /** A model's name has a colon, and no other grader's does. */
  private static String judge(Collection<String> graders) {
    List<String> judges =
        graders.stream()
            .filter(name -> name.equals(LocalJudge.NAME) || name.contains(":"))
            .toList();
    return String.join(", ", judges.isEmpty() ? graders : judges);
  }
}
