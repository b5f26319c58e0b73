package dev.evalsync.judge.reports;

import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One result, as reports and pages show it.
 *
 * @param facts the grader, the score, and what the answer took
 * @param trace where the target's own record of the answer is, if it says
 */
public record ResultView(
    Outcome outcome, String facts, String reason, List<Part> parts, @Nullable String trace) {
  private static final Pattern WEB_ADDRESS = Pattern.compile("(?i)https?://[^\\s\\p{Cc}]+");

  public static ResultView of(Result result) {
    Evidence evidence = result.evidence();
    Stream<Optional<String>> facts =
        Stream.of(
            Optional.ofNullable(result.cause()),
            Optional.ofNullable(result.score()).map(score -> "score " + score),
            Optional.of(result.judge()),
            Optional.ofNullable(evidence.latencyMs()).map(ReportText::time),
            Optional.ofNullable(evidence.usage()).map(ReportText::tokens),
            Optional.ofNullable(evidence.cost()).map(cost -> "cost " + ReportText.amount(cost)));
    return new ResultView(
        result.outcome(),
        facts.flatMap(Optional::stream).collect(Collectors.joining(" · ")),
        result.reason(),
        Part.ofResult(result),
        evidence.traceUrl());
  }

  /**
   * A row's results and extra tries, worst first. Those that differ only in their figures are shown
   * once.
   */
  static List<ResultView> distinct(RowResults row) {
    Set<List<Object>> seen = new HashSet<>();
    return row.allTries()
        .sorted(RowResults.WORST_FIRST)
        .map(ResultView::of)
        .filter(view -> seen.add(List.of(view.outcome, view.reason, view.parts)))
        .toList();
  }

  public boolean traceIsLink() {
    return isLink(trace);
  }

  /**
   * Only a web address may become a link; anything else that a user or a target wrote stays text.
   */
  public static boolean isLink(@Nullable String address) {
    return address != null && WEB_ADDRESS.matcher(address).matches();
  }
}
