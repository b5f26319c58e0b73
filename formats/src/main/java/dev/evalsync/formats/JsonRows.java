package dev.evalsync.formats;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import java.io.BufferedReader;
import java.io.IOException;

/** JSON values one after another: JSON Lines, a single row, or an array of rows. */
final class JsonRows implements Format {
  @Override
  public void read(String file, BufferedReader text, Sink sink) throws IOException {
    try (JsonParser parser = Json.parser(text)) {
      while (parser.nextToken() != null) {
        if (parser.currentToken() == JsonToken.START_ARRAY) {
          while (parser.nextToken() != JsonToken.END_ARRAY) {
            row(file, parser, sink);
          }
        } else {
          row(file, parser, sink);
        }
      }
    } catch (JsonProcessingException e) {
      JsonLocation at = requireNonNullElse(e.getLocation(), JsonLocation.NA);
      sink.problem(
          new Location(file, at.getLineNr(), at.getColumnNr()),
          "This is not valid JSON: " + Texts.oneLine(e.getOriginalMessage()));
    }
  }

  private static void row(String file, JsonParser parser, Sink sink) throws IOException {
    Location at = new Location(file, parser.currentTokenLocation().getLineNr());
    sink.row(Json.read(parser), at);
  }
}
