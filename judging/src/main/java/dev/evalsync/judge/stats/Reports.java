package dev.evalsync.judge.stats;

import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowCounts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.TargetUsage;
import dev.evalsync.schemas.runs.Verdict;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes a run's report, for the command and the service alike. */
public final class Reports {
  private static final int WARNINGS_LISTED = 20;

  private Reports() {}

  /** What a report's headline figures come from. A database can add these up without the rows. */
  public record Totals(
      long rows,
      long weakCriteria,
      Counts results,
      Collection<String> graders,
      Collection<String> targets,
      Map<String, Long> rowsByWarning,
      TargetUsage targetUsage) {
    static Totals of(List<RowResults> rows) {
      Stream<Result> results = rows.stream().flatMap(row -> row.results().stream());
      return new Totals(
          rows.size(),
          rows.stream().filter(row -> row.labels().weakCriteria()).count(),
          rows.stream().map(RowResults::counts).reduce(Counts.NONE, Counts::plus),
          results.map(Result::judge).distinct().toList(),
          rows.stream().flatMap(row -> Stream.ofNullable(row.target())).distinct().toList(),
          rows.stream()
              .flatMap(RowResults::warnings)
              .collect(Collectors.groupingBy(Function.identity(), Collectors.counting())),
          rows.stream().map(TargetUsage::of).reduce(TargetUsage.NONE, TargetUsage::plus));
    }
  }

  /**
   * The report on the results so far; the run is finished once it has a verdict.
   *
   * @param baseline the run that the verdict was measured against
   */
  public static RunReport of(
      Run run,
      RunSubject subject,
      List<RowResults> rows,
      Optional<Verdict> verdict,
      Optional<ScoredRun> baseline,
      RunReport.@Nullable Usage usage) {
    Totals totals = Totals.of(rows);
    if (baseline.isEmpty()) {
      return report(run, subject, totals, rows, verdict, null, usage);
    }
    Map<String, RowCounts> before = baseline.get().byId();
    List<RowResults> paired =
        rows.stream().map(row -> row.against(id -> Optional.ofNullable(before.get(id)))).toList();
    List<RowCounts> counts = rows.stream().map(RowResults::toCounts).toList();
    String judge = JudgeName.of(totals.graders());
    ScoredRun own = new ScoredRun(run.id(), run.dataset(), judge, verdict.isPresent(), counts);
    // A run of a few changed rows would seem to have removed all the others.
    Comparison comparison =
        run.scope() == Run.Scope.FULL ? Comparisons.of(baseline.get(), own) : null;
    RunSubject warned =
        baseline.get().failedGate()
            ? subject.withWarning(
                "The baseline, run "
                    + baseline.get().run()
                    + ", failed its own gate, so what was broken there does not count as broken"
                    + " here. Choose a run that passed; on the command line, --baseline last-good"
                    + " names the newest.")
            : subject;
    return report(run, warned, totals, paired, verdict, comparison, usage);
  }

  /** The headline figures alone, with no rows and no verdict. */
  public static RunReport progress(Run run, Totals totals, RunReport.@Nullable Usage usage) {
    return report(run, RunSubject.of(run), totals, List.of(), Optional.empty(), null, usage);
  }

  private static RunReport report(
      Run run,
      RunSubject subject,
      Totals totals,
      List<RowResults> rows,
      Optional<Verdict> verdict,
      @Nullable Comparison baseline,
      RunReport.@Nullable Usage usage) {
    Breakdown breakdown = new Breakdown();
    rows.forEach(row -> breakdown.add(row.labels(), row.counts()));
    Counts counts = totals.results();
    // Such a verdict is also about rows that this run did not score.
    Optional<Verdict> overLatest =
        verdict.filter(unused -> run.scope() != Run.Scope.FULL && run.scope() != Run.Scope.ROWS);
    double passRate = counts.rate(Outcome.PASSED);
    return new RunReport(
        RunReport.FORMAT,
        run.id(),
        run.dataset(),
        subject.name(),
        totals.targets().isEmpty() ? null : String.join(", ", new TreeSet<>(totals.targets())),
        subject.commit(),
        subject.commit() == null ? null : subject.uncommitted(),
        subject.answersOf(),
        Stream.of(
                verdict.stream().flatMap(Verdict::caveats),
                subject.warnings().stream(),
                counted(totals.rowsByWarning()))
            .flatMap(Function.identity())
            .toList(),
        RunReport.Status.of(verdict),
        run.scope(),
        run.branch().orElse(null),
        run.origin(),
        JudgeName.of(totals.graders()),
        JudgeName.note(totals.graders()),
        run.rows(),
        run.repetitions(),
        verdict.isPresent() ? 0 : run.rows() - totals.rows(),
        totals.weakCriteria(),
        counts,
        passRate,
        WilsonInterval.of(passRate, totals.rows()),
        counts.rate(Outcome.SKIPPED),
        counts.rate(Outcome.ERRORED),
        verdict.map(Verdict::label).orElse(null),
        verdict.map(Verdict::checks).orElse(List.of()),
        breakdown.groups(),
        rows.stream().filter(row -> row.counts().flaky()).map(RowResults::id).toList(),
        overLatest
            .map(Verdict::regressions)
            .orElseGet(
                () -> rows.stream().filter(RowResults::isRegression).map(RowResults::id).toList()),
        overLatest
            .map(Verdict::returnedBugs)
            .orElseGet(
                () ->
                    rows.stream().filter(RowResults::bugIsBack).map(Reports::returnedBug).toList()),
        baseline,
        usage,
        totals.targetUsage(),
        rows);
  }

  /** Whether a report's warning only counts rows whose own results carry it. */
  public static boolean isAboutRows(String warning) {
    return warning.matches("(?s)[\\d,]+ rows?: .*");
  }

  /** The warnings that most rows share come first. */
  private static Stream<String> counted(Map<String, Long> rowsByWarning) {
    int more = rowsByWarning.size() - WARNINGS_LISTED;
    return Stream.concat(
        rowsByWarning.entrySet().stream()
            .sorted(
                Map.Entry.<String, Long>comparingByValue()
                    .reversed()
                    .thenComparing(Map.Entry.comparingByKey()))
            .limit(WARNINGS_LISTED)
            .map(warning -> Texts.count(warning.getValue(), "row") + ": " + warning.getKey()),
        more > 0
            ? Stream.of("The results have " + Texts.count(more, "more warning") + ".")
            : Stream.empty());
  }

  static RunReport.ReturnedBug returnedBug(RowResults row) {
    return new RunReport.ReturnedBug(
        row.id(),
        Texts.shorten(requireNonNull(row.labels().bugReference()), 2_000),
        row.results().size() + row.extraTries().size());
  }
}
