package dev.evalsync.formats.rows;

import dev.evalsync.formats.Location;

/** Receives the rows, problems and warnings that a format finds in a file. */
public interface RowSink {
  void row(RawRow row);

  void problem(Location at, String message);

  void warn(Location at, String message);
}
