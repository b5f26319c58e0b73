package dev.evalsync.formats;

import dev.evalsync.schemas.PublicApi;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/**
 * The warnings and column choices from reading files that had no errors.
 *
 * @param columns the columns that were recognised by a name other than the canonical one
 */
@PublicApi
public record Remarks(List<Problem> warnings, List<Taken> columns) {
  /**
   * The column that each part came from.
   *
   * @param file the first file that was read this way
   */
  public record Taken(String file, Map<String, String> columns) {
    @Override
    public String toString() {
      StringJoiner parts = new StringJoiner(", ", file + ": Took ", ".");
      columns.forEach((part, column) -> parts.add(part + " from \"" + column + "\""));
      return parts.toString();
    }
  }
}
