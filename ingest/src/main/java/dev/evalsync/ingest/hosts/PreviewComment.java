package dev.evalsync.ingest.hosts;

import static dev.evalsync.schemas.Escape.markdown;
import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunCommit;
import dev.evalsync.schemas.runs.Verdict;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;

/** The Markdown of a preview's comment. All that a user or a model wrote is escaped. */
final class PreviewComment {
  // GitHub refuses a comment of more than 65,536 characters.
  private static final int LENGTH = 60_000;
  private static final String NOT_TESTED = "not tested";

  private final StringBuilder out = new StringBuilder();

  private PreviewComment() {}

  static String of(Preview.Summary preview, Verdict verdict, String link) {
    return new PreviewComment().write(preview, verdict, link);
  }

  private String write(Preview.Summary preview, Verdict verdict, String link) {
    Run run = preview.run();
    RunCommit commit = requireNonNull(run.commit());
    StatusText status = StatusText.of(run, verdict);
    String outcome =
        switch (status.state()) {
          case PASSED -> "the gate passed";
          case FAILED -> "the gate failed";
          case PENDING, ERROR, CANCELLED -> NOT_TESTED;
        };
    out.append(
        "## evalsync/%s: %s\n\nCommit %.7s, %s · [The run's page](%s)\n"
            .formatted(
                markdown(run.dataset()),
                outcome,
                commit.id(),
                Texts.count(run.rows(), "row") + (outcome.equals(NOT_TESTED) ? "" : " judged"),
                link));
    list(
        "Gate",
        verdict.checks().stream()
            .sorted(Comparator.comparing(Verdict.Check::passed))
            .map(check -> (check.passed() ? "ok: " : "**FAIL**: ") + markdown(check.message())),
        LENGTH / 4);
    if (commit.unreadable() == null) {
      RowChanges rows = commit.changes();
      list(
          "Rows",
          Stream.of(
              rows("added", rows.added()),
              rows("changed", rows.changed()),
              rows("removed", rows.removed())),
          LENGTH / 2);
    }
    list(
        "Drift, notes and warnings",
        Stream.concat(untested(run, commit).stream(), run.warnings().stream())
            .map(Escape::markdown),
        LENGTH * 2 / 3);
    int shown =
        list(
            "Rows that did not always pass",
            preview.failures().stream().map(PreviewComment::failure),
            LENGTH);
    if (preview.failed() > shown) {
      out.append("\nThe run's page has ")
          .append(Texts.count(preview.failed() - shown, "more such row"))
          .append(".\n");
    }
    return out.toString();
  }

  private static String rows(String how, RowChanges.Ids ids) {
    return Texts.count(ids.count(), "row")
        + " "
        + how
        + (ids.count() == 0 ? "" : ": " + markdown(ids.text()));
  }

  private static String failure(Preview.Failure row) {
    return "**"
        + markdown(row.id())
        + "**: "
        + markdown(row.outcomes())
        + (row.regression() ? "; it passed throughout the baseline" : "")
        + "\n  - Question: "
        + markdown(row.question())
        + (row.answer().isEmpty() ? "" : "\n  - Answer: " + markdown(row.answer()))
        + "\n  - Reason: "
        + markdown(row.reason());
  }

  /** Adds the items that keep the comment shorter than {@code until}, and returns their number. */
  private int list(String heading, Stream<String> items, int until) {
    int shown = 0;
    for (String item : items.toList()) {
      if (out.length() + item.length() < until) {
        out.append(shown++ == 0 ? "\n### " + heading + "\n\n" : "")
            .append("- ")
            .append(item)
            .append('\n');
      }
    }
    return shown;
  }

  /** A preview that passes must not be taken for a test of the agent's code. */
  private static Optional<String> untested(Run run, RunCommit commit) {
    String advice = " To test a change to the agent's code, use 'evalsync ci'.";
    if (commit.untied()) {
      return Optional.of(
          RunCommit.UNTIED + " Its answers may not come from this branch's code." + advice);
    }
    return run.rows() == 0 && commit.unreadable() == null
        ? Optional.of(
            "Nothing was run on this branch, so the verdict rests on the watched branch's results."
                + advice)
        : Optional.empty();
  }
}
