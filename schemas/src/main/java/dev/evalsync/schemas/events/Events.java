package dev.evalsync.schemas.events;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.DatasetName;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The wire format of events: a JSON value, under a key that begins with the dataset's name. */
public final class Events {
  private Events() {}

  public static byte[] key(Event event) {
    return (event.dataset() + "/" + event.subject()).getBytes(UTF_8);
  }

  public static byte[] value(Event event) {
    return RecordJson.bytes(event);
  }

  /** The dataset that a key belongs to, or {@link DeadLetter#UNKNOWN}. */
  public static String dataset(byte @Nullable [] key) {
    String text = key == null ? "" : new String(key, UTF_8);
    int slash = text.indexOf('/');
    String name = slash < 0 ? text : text.substring(0, slash);
    return DatasetName.isValid(name) ? name : DeadLetter.UNKNOWN;
  }

  /** Reads an event of the kind that its topic carries. */
  public static <E extends Event> E read(byte @Nullable [] value, Class<E> kind)
      throws UnreadableEventException {
    if (value == null) {
      throw new UnreadableEventException("The record has no value.");
    }
    try {
      int version = version(value);
      if (version > Event.VERSION) {
        throw new UnreadableEventException(
            "The event has schema version "
                + version
                + ", and this evalsync reads up to "
                + Event.VERSION
                + ". Upgrade it.");
      }
      Event event = RecordJson.parse(value, Event.class);
      if (!kind.isInstance(event)) {
        throw new UnreadableEventException(
            event.getClass().getSimpleName() + " does not belong on this topic.");
      }
      if (!(event instanceof DeadLetter) && !DatasetName.isValid(event.dataset())) {
        throw new UnreadableEventException("The event's dataset is not a valid name.");
      }
      return kind.cast(event);
    } catch (IOException e) {
      String detail =
          e instanceof JsonProcessingException json ? json.getOriginalMessage() : e.toString();
      throw new UnreadableEventException(
          "The record is not an event: " + Texts.shorten(Texts.oneLine(detail), 300));
    }
  }

  /**
   * A text at the top level of an event, found without reading the rest. Empty if there is none.
   */
  public static String peek(byte @Nullable [] value, String name) {
    try (JsonParser parser = RecordJson.parser(value == null ? new byte[0] : value)) {
      parser.nextToken();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        if (parser.nextToken() == JsonToken.VALUE_STRING && key.equals(name)) {
          return parser.getText();
        }
        parser.skipChildren();
      }
      return "";
    } catch (IOException e) {
      return "";
    }
  }

  private static int version(byte[] value) throws IOException, UnreadableEventException {
    try (JsonParser parser = RecordJson.parser(value)) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
          if (parser.nextToken() == JsonToken.VALUE_NUMBER_INT && key.equals("schema_version")) {
            return parser.getIntValue();
          }
          parser.skipChildren();
        }
      }
    }
    throw new UnreadableEventException("The record has no schema_version.");
  }
}
