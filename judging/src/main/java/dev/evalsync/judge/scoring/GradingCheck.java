package dev.evalsync.judge.scoring;

import dev.evalsync.formats.Remarks;
import dev.evalsync.judge.checks.CheckRun;
import dev.evalsync.judge.checks.CheckSyntax;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.ChecksAlone;
import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.judge.graders.Spending;
import dev.evalsync.judge.graders.VerdictCache;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Predicts what a run would do with a row, without asking for an answer. A row must name its
 * grader, unless that is the judge.
 */
public final class GradingCheck {

  /** Trying a row takes several times as long as reading it. Further rows count as in doubt. */
  private static final int MAX_ROWS_TRIED = 2_000;

  private final List<Path> plugins;
  private final DefaultGrader grading;
  private @Nullable Graders graders;
  private int tried;

  public GradingCheck(List<Path> plugins, DefaultGrader grading) {
    this.grading = grading;
    this.plugins = plugins;
  }

  public boolean wouldSkip(Example row) {
    if (row.unaskable().isPresent()) {
      return true;
    }
    return (grading.scoredByChecksAlone(row) || row.grader().equals(ChecksAlone.NAME))
        ? Check.on(grading.apply(row)).stream().allMatch(check -> fault(check, row).isPresent())
        : skipCause(row).isPresent();
  }

  /**
   * Whether the local judge may skip this synced row, or one of its checks. That depends on the
   * answer too, so the row counts unless it gives the judge something to look for in any answer.
   */
  public boolean mayNeedLlm(Example synced) {
    Example row = grading.apply(synced);
    if (Check.on(row).stream().anyMatch(check -> check.type().equals(Example.JUDGE))) {
      return true;
    }
    return row.usesJudge()
        && !row.hasReference()
        && !row.criteria().isEmpty()
        && (tried++ >= MAX_ROWS_TRIED
            || new LocalJudge()
                    .grade(row, Answer.of(""), 0, VerdictCache.NONE, Spending.unlimited())
                instanceof Grade.Skipped);
  }

  /** What keeps the row from being scored, apart from missing criteria: messages by rule. */
  public Map<String, String> problems(Example row) {
    Map<String, String> problems = new LinkedHashMap<>();
    if (!row.usesJudge() && grader(row).isEmpty()) {
      problems.put("unknown-grader", graders().unknown(row.grader()));
    } else if (!grading.scoredByChecksAlone(row)
        && skipCause(row).equals(Optional.of(SkipCause.NO_REFERENCE))) {
      problems.put(
          "no-reference",
          "Its grader, %s, compares with an expected answer, and there is none. Add one, or set its grader to llm_judge."
              .formatted(row.grader()));
    }
    Optional<String> minScore = row.metadataText(Example.MIN_SCORE);
    if (minScore.isPresent() && DefaultGrader.parseMinScore(minScore.get()).isEmpty()) {
      String found = "Its min_score is " + Texts.shorten(minScore.get(), 40) + ".";
      problems.put("bad-min-score", found + " Write a number from 0 to 1, such as 0.8.");
    }
    // The reader has already reported the checks that it marked as unchecked.
    Check.on(grading.apply(row)).stream()
        .filter(check -> check.unchecked().isEmpty())
        .flatMap(check -> fault(check, row).stream())
        .distinct()
        .forEach(
            fault ->
                problems.merge(
                    Remarks.Finding.UNCHECKED, fault, (some, more) -> some + " " + more));
    return problems;
  }

  private Optional<String> fault(Check check, Example row) {
    return CheckSyntax.fault(check, graders())
        .or(
            () ->
                Optional.of(CheckRun.NO_REFERENCE)
                    .filter(unused -> CheckRun.lacksReference(check, row)));
  }

  private Optional<SkipCause> skipCause(Example row) {
    return grader(row).map(grader -> grader.wouldSkip(row.withoutNote())).orElseGet(row::wouldSkip);
  }

  private Optional<Grader> grader(Example row) {
    return row.usesJudge() ? Optional.empty() : graders().named(row.grader());
  }

  /** Nothing is embedded here, so a configured embedding server and its key are not needed. */
  private Graders graders() {
    if (graders == null) {
      graders = new Graders(new MiniLm(), plugins);
    }
    return graders;
  }
}
