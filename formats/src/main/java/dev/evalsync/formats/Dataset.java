package dev.evalsync.formats;

import dev.evalsync.schemas.rows.Example;
import java.util.List;

/** The rows of some files, in order, and what the reader has to say about them. */
public record Dataset(List<Row> rows, List<Problem> warnings) {
  /** A row and where it stands. */
  public record Row(Example example, Location at) {}

  public List<Example> examples() {
    return rows.stream().map(Row::example).toList();
  }
}
