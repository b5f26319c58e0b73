package dev.evalsync.formats;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;

/** The formats that rows are written in. Each reads back to the same rows. */
public enum DatasetWriter {
  /** One canonical row a line. */
  JSONL,
  /** A list of canonical rows. */
  JSON,
  /** A matchspec dataset. */
  YAML,
  /** A table that is safe to open in a spreadsheet. */
  CSV;

  /** Writes the rows; {@code name} is the dataset's, for a format that has one. */
  public void write(String name, List<Example> rows, PrintWriter out) {
    switch (this) {
      case JSONL -> rows.forEach(row -> out.append(Json.write(row.toJson())).append('\n'));
      case JSON -> {
        out.append('[');
        for (int i = 0; i < rows.size(); i++) {
          out.append(i == 0 ? "\n" : ",\n").append(Json.write(rows.get(i).toJson()));
        }
        out.append("\n]\n");
      }
      case YAML -> MatchspecWriter.write(name, rows, out);
      case CSV -> CsvWriter.write(rows, out);
    }
    out.flush();
  }

  /** By a format's name or a file's ending. */
  public static DatasetWriter named(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "jsonl", "ndjson" -> JSONL;
      case "json" -> JSON;
      case "yaml", "yml", "matchspec" -> YAML;
      case "csv" -> CSV;
      default ->
          throw new InvalidInputException(
              "Rows can't be written as \""
                  + name
                  + "\". Use jsonl, json, yaml (matchspec) or csv.");
    };
  }
}
