package dev.evalsync.judge.stats;

import static java.util.Objects.requireNonNull;

import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Makes a run's report, for the command and the service alike. */
public final class Reports {
  private Reports() {}

  /** The report on the results so far; the run is finished once it has a verdict. */
  public static RunReport of(Run run, List<RowResults> rows, Optional<Verdict> verdict) {
    Counts counts = Counts.NONE;
    Set<String> graders = new TreeSet<>();
    Breakdown breakdown = new Breakdown();
    List<String> flaky = new ArrayList<>();
    for (RowResults row : rows) {
      Counts own = row.counts();
      counts = counts.plus(own);
      breakdown.add(row.labels(), own);
      row.results().forEach(result -> graders.add(result.judge()));
      if (own.flaky()) {
        flaky.add(row.id());
      }
    }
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
        verdict.isPresent() ? 0 : run.rows() - rows.size(),
        rows.stream().filter(row -> row.labels().weakCriteria()).count(),
        counts,
        passRate,
        Wilson.of(passRate, rows.size()),
        counts.rate(Outcome.SKIPPED),
        counts.rate(Outcome.ERRORED),
        verdict.map(Verdict::label).orElse(null),
        verdict.map(Verdict::checks).orElse(List.of()),
        breakdown.groups(),
        flaky,
        rows.stream().filter(RowResults::bugIsBack).map(Reports::returnedBug).toList(),
        null,
        null,
        rows);
  }

  /** The report on a run that is under way, with its counts and without its rows. */
  public static RunReport progress(Run run, long scored, Counts counts, String judge) {
    double passRate = counts.rate(Outcome.PASSED);
    return new RunReport(
        RunReport.FORMAT,
        run.id(),
        run.dataset(),
        RunReport.Status.RUNNING,
        run.scope(),
        run.origin(),
        judge,
        judge.contains(LocalJudge.NAME) ? LocalJudge.NOTE : null,
        run.rows(),
        run.repetitions(),
        run.rows() - scored,
        0,
        counts,
        passRate,
        Wilson.of(passRate, scored),
        counts.rate(Outcome.SKIPPED),
        counts.rate(Outcome.ERRORED),
        null,
        List.of(),
        new Breakdown().groups(),
        List.of(),
        List.of(),
        null,
        null,
        List.of());
  }

  static RunReport.ReturnedBug returnedBug(RowResults row) {
    return new RunReport.ReturnedBug(
        row.id(),
        requireNonNull(row.labels().bugReference()),
        row.results().size() + row.extraTries().size());
  }

  /** A model's name has a colon, and no other grader's does. */
  private static String judge(Set<String> graders) {
    List<String> judges =
        graders.stream()
            .filter(name -> name.equals(LocalJudge.NAME) || name.contains(":"))
            .toList();
    return String.join(", ", judges.isEmpty() ? graders : judges);
  }
}
