package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Sql;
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
  String conditions(Sql database, String dataset, List<Object> arguments) {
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
      String text = search.strip().toLowerCase(Locale.ROOT);
      // A common text fills a page after a few look-ups. For a rare one, one scan of the table is
      // faster.
      sql.add(
          isCommon(database, dataset, text)
              ? "EXISTS (SELECT 1 FROM texts WHERE dataset = ? AND id = r.id AND instr(text, ?))"
              : "r.id IN (SELECT id FROM texts NOT INDEXED WHERE dataset = ? AND instr(text, ?))");
      arguments.addAll(List.of(dataset, text));
    }
    return sql.toString();
  }

  private static boolean isCommon(Sql database, String dataset, String text) {
    return database
        .list(
            "SELECT count(*) >= 10 FROM (SELECT text FROM texts WHERE dataset = ? LIMIT 500) WHERE"
                + " instr(text, ?)",
            row -> row.getBoolean(1),
            dataset,
            text)
        .get(0);
  }
}
