package dev.evalsync.formats;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * JSON Lines or JSON, told apart by their content.
 *
 * @param linesExpected whether to take it for JSON Lines when in doubt
 */
record JsonFormat(boolean linesExpected) implements Format {
  private static final Pattern UNEXPECTED = Pattern.compile("Unexpected character \\('(.)'");

  @Override
  public void parse(TextFile file, Fields fields, Sink sink) throws IOException {
    if (hasRowPerLine(file)) {
      parseLines(file, sink);
      return;
    }
    try (JsonParser parser = Json.parser(file.reader())) {
      try {
        Documents documents = new Documents(new JsonCursor(file, parser), fields, sink);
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
    try (Lines lines = file.lines()) {
      String first = nextFilled(lines).strip();
      String second = nextFilled(lines);
      if (second.isEmpty() || first.endsWith("[") || first.matches("\\[\\s*\\{.*")) {
        return false;
      }
      boolean closed = first.endsWith("}") && !second.strip().startsWith(",");
      return linesExpected ? closed || second.startsWith("{") : closed && second.startsWith("{");
    }
  }

  private static String nextFilled(Lines lines) throws IOException {
    String line = lines.next();
    while (line != null && line.isBlank()) {
      line = lines.next();
    }
    return requireNonNullElse(line, "");
  }

  /** Line by line, so that one broken line hides no other. */
  private static void parseLines(TextFile file, Sink sink) throws IOException {
    try (Lines lines = file.lines()) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        Location at = file.at(lines.number());
        // Files that were joined keep their byte-order marks.
        int start = line.startsWith("\uFEFF") ? 1 : 0;
        if (lines.wasCut()) {
          sink.problem(at, "This row " + Limits.TOO_LARGE);
        } else if (!line.substring(start).isBlank()) {
          try {
            sink.row(
                new Written(
                    Json.parse(line.substring(start)),
                    at,
                    lines.offset() + start,
                    Written.Kind.OBJECT));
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
        return "This row " + Limits.TOO_DEEP;
      }
      if (message.startsWith("String")) {
        return "This row " + Limits.TOO_LARGE;
      }
    }
    // The rest of the parser's message is advice to programmers.
    String cause =
        message.replaceFirst("( \\((start marker|for |not recognized)|: enable `|, from `).*", "");
    return "This is not valid JSON: " + Texts.shorten(cause, 200) + ". " + wayOut(message);
  }

  /** The slips that other tools let pass. The parser tells them apart only in its words. */
  private static String wayOut(String message) {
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
  public List<Splice> edit(TextFile file, Fields fields, List<Change> changes) throws IOException {
    JsonEditor editor = new JsonEditor(file.text());
    return changes.stream()
        .flatMap(
            change -> editor.set(change.row().offset(), change.parent(), change.values()).stream())
        .toList();
  }

  private record JsonCursor(TextFile file, JsonParser parser) implements Documents.Cursor {
    @Override
    public boolean atList() {
      return parser.currentToken() == JsonToken.START_ARRAY;
    }

    @Override
    public boolean atMap() {
      return parser.currentToken() == JsonToken.START_OBJECT;
    }

    @Override
    public Written read() throws IOException {
      return enter().with(Json.read(parser));
    }

    @Override
    public Written enter() {
      JsonLocation at = parser.currentTokenLocation();
      return new Written(
          MissingNode.getInstance(),
          file.at(at.getLineNr()),
          (int) at.getCharOffset(),
          Written.Kind.OBJECT);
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
