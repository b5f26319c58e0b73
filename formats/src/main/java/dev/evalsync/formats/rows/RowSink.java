package dev.evalsync.formats.rows;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Location;

/** Receives the rows, problems and warnings that a format finds in a file. */
public interface RowSink {
  void row(RawRow row);

  void problem(Location at, String message);

  void warn(Location at, String message);

  /** A finding that is about no single row. */
  default void find(String rule, Location at, String message) {
    warn(at, message);
  }

  /** The keys that stand beside a list of {@code examples}. */
  default void header(Location at, JsonNode keys) {}

  /** The file holds no dataset, which is a problem unless it stands among other files. */
  default void notDataset(Location at, String message) {
    problem(at, message);
  }

  /** The file says that rows are in the files at this path, and have these settings. */
  default void include(String path, Location at, JsonNode settings) {
    problem(at, "The rows are in " + path + ". Name that file.");
  }
}
