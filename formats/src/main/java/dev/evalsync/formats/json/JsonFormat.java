package dev.evalsync.formats.json;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.DatasetTitle;
import dev.evalsync.formats.DatasetWriter;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.io.LineReader;
import dev.evalsync.formats.io.RowLimits;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.io.TextFile;
import dev.evalsync.formats.rows.ChangeQueue;
import dev.evalsync.formats.rows.DocumentReader;
import dev.evalsync.formats.rows.RawRow;
import dev.evalsync.formats.rows.RowChange;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.formats.rows.RowSink;
import dev.evalsync.formats.rows.StreamingFormat;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON Lines and JSON. The content tells them apart, and the ending decides only in doubt. */
public enum JsonFormat implements StreamingFormat {
  LINES,
  DOCUMENT;

  private static final Pattern UNEXPECTED = Pattern.compile("Unexpected character \\('(.)'");

  @Override
  public List<String> endings() {
    return this == LINES ? List.of("jsonl", "ndjson") : List.of("json");
  }

  @Override
  public Structure structure() {
    return Structure.DOCUMENT;
  }

  @Override
  public Optional<DatasetWriter> writer() {
    return Optional.of(this == LINES ? JsonFormat::writeLines : JsonFormat::writeList);
  }

  private static void writeLines(DatasetTitle title, List<Example> rows, PrintWriter out) {
    rows.forEach(row -> out.append(Json.write(row.toJson())).append('\n'));
  }

  private static void writeList(DatasetTitle title, List<Example> rows, PrintWriter out) {
    out.append('[');
    for (int i = 0; i < rows.size(); i++) {
      out.append(i == 0 ? "\n" : ",\n").append(Json.write(rows.get(i).toJson()));
    }
    out.append("\n]\n");
  }

  @Override
  public RowLayout layout(TextFile file, Fields fields, int lastRowLine) throws IOException {
    return JsonLayout.of(file.text(), this == LINES, lastRowLine);
  }

  @Override
  public void parse(TextFile file, Fields fields, RowSink sink) throws IOException {
    if (hasRowPerLine(file)) {
      parseLines(file, sink);
      return;
    }
    try (JsonParser parser = Json.parser(file.reader())) {
      try {
        DocumentReader documents = new DocumentReader(new JsonCursor(file, parser), fields, sink);
        while (parser.nextToken() != null) {
          documents.read();
        }
      } catch (JsonProcessingException e) {
        JsonLocation at = requireNonNullElse(e.getLocation(), parser.currentLocation());
        sink.problem(
            new Location(file.file().name(), at.getLineNr(), at.getColumnNr()), explain(e));
      }
    }
  }

  private boolean hasRowPerLine(TextFile file) throws IOException {
    try (LineReader lines = file.lines()) {
      String first = nextNonBlank(lines).strip();
      String second = nextNonBlank(lines);
      if (second.isEmpty() || first.endsWith("[") || first.matches("\\[\\s*\\{.*")) {
        return false;
      }
      boolean closed = first.endsWith("}") && !second.strip().startsWith(",");
      return this == LINES ? closed || second.startsWith("{") : closed && second.startsWith("{");
    }
  }

  private static String nextNonBlank(LineReader lines) throws IOException {
    String line = lines.next();
    while (line != null && line.isBlank()) {
      line = lines.next();
    }
    return requireNonNullElse(line, "");
  }

  /** Parses line by line, so that every broken line is reported. */
  private static void parseLines(TextFile file, RowSink sink) throws IOException {
    try (LineReader lines = file.lines()) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        Location at = file.at(lines.number());
        // Files that were joined keep their byte-order marks.
        int start = line.startsWith("\uFEFF") ? 1 : 0;
        if (lines.wasCut()) {
          sink.problem(at, "This row " + RowLimits.TOO_LARGE);
        } else if (!line.substring(start).isBlank()) {
          try {
            JsonNode row = Json.parse(line.substring(start));
            sink.row(new RawRow(row, at, lines.offset() + start, RawRow.Kind.OBJECT));
          } catch (JsonProcessingException e) {
            int column = requireNonNullElse(e.getLocation(), JsonLocation.NA).getColumnNr();
            sink.problem(new Location(at.file(), at.line(), column), explain(e));
          }
        }
      }
    }
  }

  private static String explain(JsonProcessingException error) {
    String message = Texts.oneLine(error.getOriginalMessage());
    if (error instanceof StreamConstraintsException) {
      if (message.contains("nesting")) {
        return "This row " + RowLimits.TOO_DEEP;
      }
      if (message.startsWith("String")) {
        return "This row " + RowLimits.TOO_LARGE;
      }
    }
    // The rest of the parser's message is advice to programmers.
    String cause =
        message.replaceFirst("( \\((start marker|for |not recognized)|: enable `|, from `).*", "");
    return "This is not valid JSON: " + Texts.shorten(cause, 200) + ". " + advice(message);
  }

  /** Advice for common mistakes. Jackson tells them apart only in the text of its message. */
  private static String advice(String message) {
    if (message.startsWith("Non-standard token")) {
      return "Write null in its place, or put it in quotes.";
    }
    Matcher found = UNEXPECTED.matcher(message);
    return switch (found.lookingAt() ? found.group(1) : "") {
      case "}", "]" -> "If a comma stands before it, take that out.";
      case "/", "#" -> "JSON has no comments; take this one out.";
      case "`" -> "Take out the code fence.";
      case "'" -> "Put text in double quotes.";
      default -> "Mend the line.";
    };
  }

  @Override
  public void edit(
      TextFile file, Fields fields, Iterable<RowChange> changes, Consumer<Splice> splices)
      throws IOException {
    ChangeQueue queue = new ChangeQueue(changes);
    try (Reader in = new BufferedReader(file.reader())) {
      int position = 0;
      while (queue.nextOffset() >= 0) {
        int offset = queue.nextOffset();
        in.skip(offset - position);
        String row = nextObject(in);
        position = offset + row.length();
        queue.take(offset).stream()
            .flatMap(
                change -> new JsonEditor(row).set(0, change.parent(), change.values()).stream())
            .sorted(Comparator.comparingInt(Splice::start))
            .forEach(
                splice ->
                    splices.accept(
                        new Splice(offset + splice.start(), offset + splice.end(), splice.text())));
      }
    }
  }

  /** The text up to the end of the next object, which is known to be valid JSON. */
  private static String nextObject(Reader in) throws IOException {
    StringBuilder text = new StringBuilder();
    int depth = 0;
    boolean quoted = false;
    for (int c = in.read(); c >= 0; c = in.read()) {
      text.append((char) c);
      if (quoted && c == '\\') {
        text.append((char) in.read());
      } else if (c == '"') {
        quoted = !quoted;
      } else if (!quoted && c == '{') {
        depth++;
      } else if (!quoted && c == '}' && --depth == 0) {
        return text.toString();
      }
    }
    throw new EOFException("The file changed while it was edited");
  }

  private record JsonCursor(TextFile file, JsonParser parser) implements DocumentReader.Cursor {
    @Override
    public boolean atList() {
      return parser.currentToken() == JsonToken.START_ARRAY;
    }

    @Override
    public boolean atMap() {
      return parser.currentToken() == JsonToken.START_OBJECT;
    }

    @Override
    public RawRow read() throws IOException {
      return enter().with(Json.read(parser));
    }

    @Override
    public RawRow enter() {
      JsonLocation at = parser.currentTokenLocation();
      return RawRow.placeAt(file.at(at.getLineNr()), (int) at.getCharOffset());
    }

    @Override
    public boolean nextItem() throws IOException {
      return parser.nextToken() != JsonToken.END_ARRAY;
    }

    @Override
    public @Nullable String nextKey() throws IOException {
      String key = parser.nextFieldName();
      if (key != null) {
        parser.nextToken();
      }
      return key;
    }
  }
}
