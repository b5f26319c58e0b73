package dev.evalsync.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.evalsync.formats.io.Splice;
import dev.evalsync.formats.rows.RowLayout;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.io.StringReader;
import java.util.List;

/**
 * Lays out new rows in JSON or JSON Lines.
 *
 * @param close where the list of rows closes, or -1 if there is no list
 */
record JsonLayout(String file, int close) implements RowLayout {
  /** {@code lastRow} is the line on which the last row begins, or 0. */
  static JsonLayout of(String file, boolean linesExpected, int lastRow) throws IOException {
    int close = -1;
    if (!linesExpected || file.stripLeading().startsWith("[")) {
      try (JsonParser parser = Json.parser(new StringReader(file))) {
        JsonToken first = parser.nextToken();
        if (first == JsonToken.START_ARRAY) {
          close = closeOf(parser);
        } else if (first == JsonToken.START_OBJECT) {
          while (parser.nextFieldName() != null) {
            if (parser.nextToken() == JsonToken.START_ARRAY
                && parser.currentTokenLocation().getLineNr() <= lastRow) {
              int end = closeOf(parser);
              close = file.substring(0, end).stripTrailing().endsWith("}") ? end : close;
            }
            parser.skipChildren();
          }
        }
        close = parser.nextToken() == null ? close : -1;
      }
    }
    return new JsonLayout(file, close);
  }

  private static int closeOf(JsonParser list) throws IOException {
    return (int) list.skipChildren().currentTokenLocation().getCharOffset();
  }

  @Override
  public String text(Example row) {
    return Json.write(row.toJson());
  }

  @Override
  public Splice append(List<String> rows) {
    if (close < 0) {
      return Splice.insertLines(file, file.length(), rows);
    }
    String head = file.substring(0, close).stripTrailing();
    String line = head.substring(head.lastIndexOf('\n') + 1);
    String next =
        Splice.lineEnd(file) + line.substring(0, line.length() - line.stripLeading().length());
    return Splice.insert(
        head.length(), (head.endsWith("[") ? "" : ",") + next + String.join("," + next, rows));
  }
}
