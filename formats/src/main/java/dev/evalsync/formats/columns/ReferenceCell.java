package dev.evalsync.formats.columns;

import dev.evalsync.schemas.rows.Example;
import java.util.Optional;
import java.util.regex.Pattern;

/** Notices a table's reference that a program wrote in place of an empty cell or a list. */
public final class ReferenceCell {
  private static final Pattern PLACEHOLDER =
      Pattern.compile("(?i)#?n/a|nan|tbd|todo|[-–—?]+|#(ref|value|name|div/0)[!?]");
  private static final Pattern PYTHON_LIST = Pattern.compile("(?s)\\['.*']");

  private ReferenceCell() {}

  public static Optional<String> doubt(Example row) {
    String reference = row.outputs().path(Example.EXPECTED).asText().strip();
    if (PLACEHOLDER.matcher(reference).matches()) {
      return Optional.of(
          "The reference is \""
              + reference
              + "\", and an answer must give that. If there is none, leave the cell empty.");
    }
    return PYTHON_LIST.matcher(reference).matches()
        ? Optional.of(
            "The reference looks like a Python list, and is taken as one text. Write it as JSON,"
                + " with double quotes.")
        : Optional.empty();
  }
}
