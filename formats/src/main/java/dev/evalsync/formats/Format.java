package dev.evalsync.formats;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;

/** A way of writing rows in a file, known by the file's ending. */
interface Format {
  /** Takes what a format finds. */
  interface Sink {
    void row(JsonNode row, Location at);

    void problem(Location at, String message);
  }

  void read(String file, BufferedReader text, Sink sink) throws IOException;

  static Optional<Format> of(String path) {
    String ending = path.substring(path.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
    return switch (ending) {
      case "jsonl", "ndjson" -> Optional.of(new JsonRows());
      case "yaml", "yml" -> Optional.of(new YamlRows());
      default -> Optional.empty();
    };
  }
}
