package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Sql;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One page of rows, in order.
 *
 * @param previous the {@code after} that gives the page before; it is empty for the first page
 * @param next the {@code after} that gives the next page
 */
public record Listing<T>(List<T> rows, @Nullable String previous, @Nullable String next) {
  /**
   * The rows to page through: those of the table {@code r} in {@code tables}, ordered by the text
   * {@code place}.
   */
  record Query(String tables, String conditions, String place, List<Object> arguments) {
    <T> Listing<T> page(Sql sql, String columns, Sql.RowReader<T> reader, String after, int limit) {
      List<Map.Entry<String, T>> found =
          sql.list(
              select(columns + ", " + place + " AS place", "place > ? ORDER BY place LIMIT ?"),
              row -> Map.entry(row.getString("place"), reader.read(row)),
              with(after, limit + 1));
      return new Listing<>(
          found.stream().limit(limit).map(Map.Entry::getValue).toList(),
          after.isEmpty() ? null : previous(sql, after, limit),
          found.size() > limit ? found.get(limit - 1).getKey() : null);
    }

    private String previous(Sql sql, String after, int limit) {
      return sql.first(
              select(place + " AS place", "place <= ? ORDER BY place DESC LIMIT 1 OFFSET ?"),
              row -> row.getString(1),
              with(after, limit))
          .orElse("");
    }

    private String select(String columns, String range) {
      return "SELECT " + columns + " FROM " + tables + " WHERE " + conditions + " AND " + range;
    }

    private Object[] with(String after, int number) {
      return Stream.concat(arguments.stream(), Stream.of(after, number)).toArray();
    }
  }
}
