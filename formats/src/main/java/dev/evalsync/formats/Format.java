package dev.evalsync.formats;

import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** A way of writing rows in a file, known by the file's ending. */
interface Format {
  /** Takes what a format finds. */
  interface Sink {
    void row(Written row);

    void problem(Location at, String message);

    void warn(Location at, String message);
  }

  /**
   * Texts to set in one row.
   *
   * @param parent the keys that lead from the row to the object that takes them
   */
  record Change(Written row, List<String> parent, Map<String, String> values) {}

  void parse(TextFile file, Fields fields, Sink sink) throws IOException;

  /** The edits to the file's text that make the changes. */
  List<Splice> edit(TextFile file, Fields fields, List<Change> changes) throws IOException;

  /** Decodes and parses a file. Whatever goes wrong goes to the sink. */
  default void read(DatasetFile file, Fields fields, Sink sink) {
    try {
      TextFile text = TextFile.open(file);
      text.warnings().forEach(warning -> sink.warn(warning.at(), warning.message()));
      parse(text, fields, sink);
    } catch (InvalidDatasetException e) {
      e.problems().forEach(problem -> sink.problem(problem.at(), problem.message()));
    } catch (IOException e) {
      sink.problem(
          new Location(file.name(), 0),
          "The file can't be read ("
              + e.getClass().getSimpleName().replace("Exception", "")
              + "): "
              + Texts.rootMessage(e));
    }
  }

  static Optional<Format> of(String path) {
    return switch (ending(path)) {
      case "jsonl", "ndjson" -> Optional.of(new JsonFormat(true));
      case "json" -> Optional.of(new JsonFormat(false));
      case "yaml", "yml" -> Optional.of(new YamlFormat());
      case "csv" -> Optional.of(new CsvFormat(','));
      case "tsv" -> Optional.of(new CsvFormat('\t'));
      case "md", "markdown" -> Optional.of(new MarkdownFormat());
      default -> Optional.empty();
    };
  }

  static boolean isMarkdown(String path) {
    return of(path).orElse(null) instanceof MarkdownFormat;
  }

  static String ending(String path) {
    int dot = path.lastIndexOf('.');
    return dot < 0 ? "" : path.substring(dot + 1).toLowerCase(Locale.ROOT);
  }
}
