package dev.evalsync.judge.stats;

import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.runs.Comparison;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Pairing;
import dev.evalsync.schemas.runs.RunReport;
import java.util.ArrayList;
import java.util.List;

/** Compares two runs, for the command and the pages alike. */
public final class Comparisons {
  private Comparisons() {}

  /** Run {@code b} against run {@code a}, in time linear in their rows. */
  public static Comparison of(RunReport a, RunReport b) {
    return of(Pairing.of(a, b));
  }

  /** The later run against the earlier. */
  public static Comparison of(Pairing runs) {
    Pairing.Side a = runs.earlier();
    Pairing.Side b = runs.later();
    PairedTest test = new PairedTest();
    List<String> regressed = new ArrayList<>();
    List<String> fixed = new ArrayList<>();
    long unscored = 0;
    for (Pairing.Alike alike : runs.shared()) {
      Counts before = alike.before();
      Counts after = alike.after();
      for (long n = 0; n < alike.rows(); n++) {
        test.add(before, after);
      }
      int order = Long.compare(after.passed() * before.total(), before.passed() * after.total());
      if (order != 0) {
        (order < 0 ? regressed : fixed).addAll(alike.ids());
        Counts both = before.plus(after);
        unscored += both.skipped() + both.errored() > 0 ? alike.rows() : 0;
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
        runs.changed(),
        runs.added(),
        runs.removed(),
        warnings(a, b, unscored),
        found.summary());
  }

  private static List<String> warnings(Pairing.Side a, Pairing.Side b, long unscored) {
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
    for (Pairing.Side side : List.of(a, b)) {
      if (!side.finished()) {
        warnings.add("Run " + side.run() + " is not finished; only its scored rows count.");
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
