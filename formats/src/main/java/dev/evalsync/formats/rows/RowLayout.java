package dev.evalsync.formats.rows;

import dev.evalsync.formats.io.Splice;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.util.List;

/** How new rows are written into one existing file, in that file's own style. */
public interface RowLayout {
  /** The row's text, with no line end. */
  String text(Example row);

  /** Inserts the rows' texts after the file's last row. */
  Splice append(List<String> rows);

  /** Other edits that the rows given to {@link #text} need, such as new columns in a table. */
  default List<Splice> makeRoom() throws IOException {
    return List.of();
  }
}
