package dev.evalsync.dashboard.query;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** Which rows to list. An empty value lets every row through. */
public record RowFilter(
    String search,
    String outcome,
    String state,
    String tag,
    String split,
    String failureMode,
    String quality) {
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
    StringJoiner sql = new StringJoiner(" AND ", " AND ", "").setEmptyValue("");
    if (!outcome.isEmpty()) {
      sql.add(BY_OUTCOME.getOrDefault(outcome, "0"));
    }
    if (!quality.isEmpty()) {
      sql.add(BY_QUALITY.getOrDefault(quality, "0"));
    }
    if (!state.isEmpty()) {
      sql.add("state = ?");
      arguments.add(state);
    }
    if (!failureMode.isEmpty()) {
      sql.add("failure_mode = ?");
      arguments.add(failureMode);
    }
    if (!tag.isEmpty()) {
      sql.add("instr(tags, ?)");
      arguments.add("\n" + Texts.oneLine(tag) + "\n");
    }
    if (!split.isEmpty()) {
      sql.add("instr(splits, ?)");
      arguments.add("\n" + Texts.oneLine(split) + "\n");
    }
    if (!search.isBlank()) {
      // NOT INDEXED forces one scan of the table, which is faster than a look-up for each row.
      sql.add("r.id IN (SELECT id FROM texts NOT INDEXED WHERE dataset = ? AND instr(text, ?))");
      arguments.addAll(List.of(dataset, search.strip().toLowerCase(Locale.ROOT)));
    }
    return sql.toString();
  }
}
