package dev.evalsync.formats;

import dev.evalsync.schemas.rows.Example;
import java.io.PrintWriter;
import java.util.List;

/** Writes a whole dataset in one format, so that it reads back as the same rows. */
public interface DatasetWriter {
  /** Writes the rows without flushing. {@code name} is the dataset's, for a format that has one. */
  void write(String name, List<Example> rows, PrintWriter out);
}
