package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Compares two runs, for the command and the pages alike. */
public final class Comparisons {
  private Comparisons() {}

  /** Run {@code b} against run {@code a}, in time linear in their rows. */
  public static Comparison of(RunReport a, RunReport b) {
    Map<String, RowResults> onlyInA = new LinkedHashMap<>();
    a.examples().forEach(row -> onlyInA.put(row.id(), row));
    PairedTest test = new PairedTest();
    List<String> regressed = new ArrayList<>();
    List<String> fixed = new ArrayList<>();
    List<String> changed = new ArrayList<>();
    List<String> added = new ArrayList<>();
    long unscored = 0;
    for (RowResults row : b.examples()) {
      RowResults earlier = onlyInA.remove(row.id());
      if (earlier == null) {
        added.add(row.id());
      } else if (!earlier.fingerprint().equals(row.fingerprint())) {
        changed.add(row.id());
      } else {
        Counts before = earlier.counts();
        Counts after = row.counts();
        test.add(before, after);
        int order = Long.compare(after.passed() * before.total(), before.passed() * after.total());
        if (order != 0) {
          (order < 0 ? regressed : fixed).add(row.id());
          Counts both = before.plus(after);
          unscored += both.skipped() + both.errored() > 0 ? 1 : 0;
        }
      }
    }
    PairedTest.Finding found = test.finding();
    return new Comparison(
        a.run(),
        b.run(),
        found.rows(),
        found.before(),
        found.after(),
        found.delta(),
        found.interval(),
        found.pValue(),
        found.direction(),
        found.minDetectable().isPresent() ? found.minDetectable().getAsDouble() : null,
        regressed,
        fixed,
        changed,
        added,
        List.copyOf(onlyInA.keySet()),
        warnings(a, b, unscored),
        found.summary());
  }

  private static List<String> warnings(RunReport a, RunReport b, long unscored) {
    List<String> warnings = new ArrayList<>();
    if (!a.judge().equals(b.judge())) {
      warnings.add(
          "The judges differ ("
              + a.judge()
              + ", then "
              + b.judge()
              + "), so a change may be the judge's and not the target's.");
    }
    if (!a.dataset().equals(b.dataset())) {
      warnings.add(
          "The runs are of different datasets: " + a.dataset() + " and " + b.dataset() + ".");
    }
    for (RunReport report : List.of(a, b)) {
      if (report.status() != RunReport.Status.FINISHED) {
        warnings.add("Run " + report.run() + " is not finished; only its scored rows count.");
      }
    }
    if (unscored > 0) {
      warnings.add(
          "Skips or errors, which count as not passed, touch "
              + Texts.count(unscored, "row")
              + " of those that moved.");
    }
    return warnings;
  }
}
