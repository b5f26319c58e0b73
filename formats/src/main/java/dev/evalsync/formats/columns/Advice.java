package dev.evalsync.formats.columns;

import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.rows.Example;

/** The advice that ends an error about unclear columns. It depends on how the row arrived. */
public enum Advice {
  /** The user can name columns, with a flag or in the configuration. */
  FOR_FILES,
  /** The user sent the row through an API, and can only change its keys. */
  FOR_SENDERS;

  /** The sentence that tells how to say where a part, such as {@code input}, is. */
  public String naming(String part) {
    return this == FOR_FILES
        ? "Name its column with --field %s=COLUMN, or under fields in evalsync.yml.".formatted(part)
        : "Give it under the key \"%s\".".formatted(part);
  }

  /** The sentence that tells how to have an unused column read as a part, or to dismiss it. */
  String using(String part, String column) {
    return this == FOR_FILES
        ? "Pass %s to use it, or %s if it is plain data."
            .formatted(flag(part, column), flag(Fields.METADATA, column))
        : naming(part.equals(Fields.CRITERIA) ? Example.EVALUATION_CRITERIA : part);
  }

  /** The flag that names a column, as it is typed in a shell. */
  public static String flag(String part, String column) {
    String pair = part + "=" + column;
    return "--field "
        + (column.matches("[\\p{L}\\p{N}_.-]*") ? pair : "'" + pair.replace("'", "'\\''") + "'");
  }
}
