package dev.evalsync.dashboard.query;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;

/** Which rows to list. An empty value lets every row through. */
public record RowFilter(
    String search, String outcome, String state, String tag, String failureMode, String quality) {
  private static final Map<String, String> BY_OUTCOME =
      Map.of(
          "passed",
          "passed > 0 AND failed + skipped + errored = 0",
          "failed",
          "failed > 0",
          "skipped",
          "skipped > 0",
          "errored",
          "errored > 0",
          "flaky",
          "passed > 0 AND failed > 0",
          "waiting",
          "run IS NULL");
  private static final Map<String, String> BY_QUALITY =
      Map.of("misleading", "lint", "weak", "weak");

  public static final List<String> OUTCOMES =
      List.of("passed", "failed", "skipped", "errored", "flaky", "waiting");
  public static final List<String> QUALITIES = List.of("misleading", "weak");

  /** SQL to append to a query on {@code rows r}; its values are added to {@code arguments}. */
  String conditions(String dataset, List<Object> arguments) {
    StringBuilder sql = new StringBuilder();
    BiConsumer<String, List<String>> add =
        (condition, values) -> {
          sql.append(" AND ").append(condition);
          arguments.addAll(values);
        };
    if (!outcome.isEmpty()) {
      add.accept(BY_OUTCOME.getOrDefault(outcome, "0"), List.of());
    }
    if (!quality.isEmpty()) {
      add.accept(BY_QUALITY.getOrDefault(quality, "0"), List.of());
    }
    if (!state.isEmpty()) {
      add.accept("state = ?", List.of(state));
    }
    if (!failureMode.isEmpty()) {
      add.accept("failure_mode = ?", List.of(failureMode));
    }
    if (!tag.isEmpty()) {
      add.accept("instr(tags, ?)", List.of("\n" + Texts.oneLine(tag) + "\n"));
    }
    if (!search.isBlank()) {
      // NOT INDEXED forces one scan of the table, which is faster than a look-up for each row.
      add.accept(
          "r.id IN (SELECT id FROM texts NOT INDEXED WHERE dataset = ? AND instr(text, ?))",
          List.of(dataset, search.strip().toLowerCase(Locale.ROOT)));
    }
    return sql.toString();
  }
}
