package dev.evalsync.formats;

import dev.evalsync.schemas.rows.Example;
import java.io.PrintWriter;
import java.util.List;

/** Writes a whole dataset in one format, so that it reads back as the same rows. */
public interface DatasetWriter {
  /** Writes the rows without flushing, and the title if the format has a place for it. */
  void write(DatasetTitle title, List<Example> rows, PrintWriter out);

  default void write(String name, List<Example> rows, PrintWriter out) {
    write(new DatasetTitle(name, ""), rows, out);
  }
}
