package dev.evalsync.ingest.hosts;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunCommit;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.schemas.runs.Verdict;
import java.util.Locale;
import java.util.Optional;

/**
 * What a commit's status says of a run. A host cuts it short, so the weightiest words come first.
 */
record StatusText(GitHost.State state, String text) {
  static StatusText unreadable(String why) {
    return new StatusText(GitHost.State.FAILED, "The dataset can't be read: " + Texts.oneLine(why));
  }

  static StatusText of(Run run, Verdict verdict) {
    Optional<Verdict.Check> failed =
        verdict.checks().stream().filter(check -> !check.passed()).findFirst();
    String why = failed.map(check -> Texts.oneLine(check.message())).orElse("");
    return switch (failed.map(Verdict.Check::name).orElse("")) {
      case Verdict.UNREADABLE -> unreadable(why);
      case Stop.CANCELLED -> new StatusText(GitHost.State.CANCELLED, "Not tested: " + why);
      case Stop.NOT_DEPLOYED -> new StatusText(GitHost.State.ERROR, "Not tested: " + why);
      case "" ->
          new StatusText(
              GitHost.State.PASSED,
              lead(verdict)
                  + counts(run, verdict)
                  + (verdict.regressions().isEmpty() ? "" : " " + verdict.checks().get(0).message())
                  + notCompared(verdict));
      default ->
          new StatusText(GitHost.State.FAILED, "Gate failed: " + counts(run, verdict) + " " + why);
    };
  }

  private static String notCompared(Verdict verdict) {
    return verdict
        .check(Verdict.NOT_COMPARED)
        .filter(unused -> verdict.results().failed() > 0)
        .map(check -> " " + Texts.oneLine(check.message()))
        .orElse("");
  }

  private static String lead(Verdict verdict) {
    if (verdict.check(Verdict.MIXED.name()).isPresent()) {
      return "Passed on two targets or judges, so run it again: ";
    }
    return verdict.check(Verdict.NO_MIN_PASS_RATE).isPresent() && verdict.results().failed() > 0
        ? "No min_pass_rate is set: "
        : "Gate passed: ";
  }

  private static String counts(Run run, Verdict verdict) {
    Counts results = verdict.results();
    long removed = run.commit() == null ? 0 : run.commit().changes().removed().count();
    return String.format(
            Locale.ROOT,
            "%,d scored (%,d passed, %,d failed), %,d skipped, %,d errored.",
            results.passed() + results.failed(),
            results.passed(),
            results.failed(),
            results.skipped(),
            results.errored())
        + (run.scope() == Run.Scope.PREVIEW && run.rows() == 0
            ? " Nothing was run on this branch."
            : "")
        + (removed == 0 ? "" : " " + Texts.count(removed, "row") + " removed.")
        + (run.commit() != null && run.commit().untied() ? " " + RunCommit.UNTIED : "");
  }
}
