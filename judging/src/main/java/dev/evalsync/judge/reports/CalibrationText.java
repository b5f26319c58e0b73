package dev.evalsync.judge.reports;

import dev.evalsync.judge.calibration.Calibration;
import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A calibration for a terminal. */
public final class CalibrationText {
  private static final int SHOWN = 50;

  private CalibrationText() {}

  public static String of(Calibration found) {
    Calibration.Confusion cells = found.confusion();
    List<String> lines = new ArrayList<>();
    String judge = Texts.oneLine(found.judge());
    lines.add(Texts.count(found.rows(), "labelled answer") + ", judged by " + judge);
    String kappa = String.format(Locale.ROOT, "%.3f", found.kappa());
    lines.add(
        "Agreement %s (95%% interval %s), kappa %s"
            .formatted(
                Texts.percent(found.agreement()), ReportText.range(found.agreementCi()), kappa));
    if (found.judgeNote() != null) {
      lines.add(found.judgeNote());
    }
    String table = "%-16s%10s%10s%10s";
    lines.add("");
    lines.add(table.formatted("", "passed", "failed", "no score"));
    lines.add(
        table.formatted(
            "labelled true", cells.truePass(), cells.falseFail(), cells.unscoredRight()));
    lines.add(
        table.formatted(
            "labelled false", cells.falsePass(), cells.trueFail(), cells.unscoredWrong()));
    lines.add("");
    lines.add(Texts.count(found.disagreements().size(), "disagreement"));
    for (Calibration.Disagreement row : found.disagreements().stream().limit(SHOWN).toList()) {
      String what = "%s: labelled %s, %s. ".formatted(row.id(), row.label(), row.outcome().label());
      lines.add("  " + ReportText.line(what + row.reason()));
    }
    if (found.disagreements().size() > SHOWN) {
      lines.add(
          "  and " + (found.disagreements().size() - SHOWN) + " more; --format json has them all");
    }
    return String.join("\n", lines);
  }
}
