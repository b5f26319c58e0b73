package dev.evalsync.schemas.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.PrettyPrinter;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * JSON trees that keep every number's digits. It works on Jackson's streams alone, because starting
 * a mapper would be much of a short command's time; {@link RecordJson} has the mapper.
 */
public final class Json {
  /** How deep users' data may nest. */
  public static final int MAX_DEPTH = 100;

  private static final JsonFactory FACTORY = factory(MAX_DEPTH).build();

  private static final Pattern HALF = Pattern.compile("\\p{Cs}");

  private Json() {}

  static JsonFactoryBuilder factory(int maxDepth) {
    return new JsonFactoryBuilder()
        .streamReadConstraints(
            StreamReadConstraints.builder()
                .maxNestingDepth(maxDepth)
                .maxStringLength(64 << 20)
                .build());
  }

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static ArrayNode array() {
    return JsonNodeFactory.instance.arrayNode();
  }

  /** A number with these very digits, which must be valid JSON. */
  public static JsonNode number(String digits) {
    return new ExactNumber(digits);
  }

  /** A parser for {@link #read}, with the limits that hold for users' data. */
  public static JsonParser parser(Reader text) throws IOException {
    return FACTORY.createParser(text);
  }

  /** Parses exactly one value. */
  public static JsonNode parse(String text) throws JsonProcessingException {
    try (JsonParser parser = FACTORY.createParser(text)) {
      parser.nextToken();
      JsonNode value = read(parser);
      if (parser.nextToken() != null) {
        throw new JsonParseException(parser, "more text follows the value");
      }
      return value;
    } catch (JsonProcessingException e) {
      throw e;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Parses exactly one value, or gives a missing node if the text is not JSON. */
  public static JsonNode parseOrMissing(String text) {
    try {
      return parse(text);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }

  /** Reads the value that begins at the parser's current token. */
  public static JsonNode read(JsonParser parser) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == null) {
      throw new JsonParseException(parser, "there is no value");
    }
    return switch (token) {
      case START_OBJECT -> {
        ObjectNode object = object();
        for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
          parser.nextToken();
          if (object.replace(key, read(parser)) != null) {
            throw new JsonParseException(parser, "the key \"" + key + "\" stands twice");
          }
        }
        yield object;
      }
      case START_ARRAY -> {
        ArrayNode array = array();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          array.add(read(parser));
        }
        yield array;
      }
      case VALUE_STRING -> TextNode.valueOf(parser.getText());
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(parser.getText());
      case VALUE_TRUE, VALUE_FALSE -> BooleanNode.valueOf(token == JsonToken.VALUE_TRUE);
      case VALUE_NULL -> NullNode.instance;
      default -> throw new JsonParseException(parser, "a value was expected");
    };
  }

  /** One line of JSON. */
  public static String write(JsonNode value) {
    return toText(value, false, null);
  }

  /** JSON with one value a line and a last line end, so that a change reads well as a diff. */
  public static String writeIndented(JsonNode value) {
    Separators separators =
        Separators.createDefaultInstance()
            .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
            .withObjectEmptySeparator("")
            .withArrayEmptySeparator("");
    DefaultIndenter lines = new DefaultIndenter("  ", "\n");
    PrettyPrinter layout =
        new DefaultPrettyPrinter(separators).withObjectIndenter(lines).withArrayIndenter(lines);
    return toText(value, false, layout) + "\n";
  }

  /** A string or number as it stands, nothing as the empty string, and anything else as JSON. */
  public static String text(JsonNode value) {
    if (value.isNull() || value.isMissingNode()) {
      return "";
    }
    return value.isContainerNode() ? write(value) : value.asText();
  }

  /** The {@link #text} of all values, one a line, without keys or escapes. */
  public static String valuesText(JsonNode json) {
    return json.isContainerNode()
        ? json.valueStream().map(Json::valuesText).collect(Collectors.joining("\n"))
        : text(json);
  }

  /** Whether there is nothing in it: null, blank text, or a container of only such values. */
  public static boolean isBlank(JsonNode value) {
    if (!value.isContainerNode()) {
      return text(value).isBlank();
    }
    for (JsonNode item : value) {
      if (!isBlank(item)) {
        return false;
      }
    }
    return true;
  }

  static byte[] sortedBytes(JsonNode value) {
    return toText(value, true, null).getBytes(UTF_8);
  }

  private static String toText(JsonNode value, boolean sorted, @Nullable PrettyPrinter layout) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = FACTORY.createGenerator(text).setPrettyPrinter(layout)) {
      write(value, sorted, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return escapeHalves(text.toString());
  }

  /** Half of a surrogate pair has no UTF-8 form, and would be written as a question mark. */
  private static String escapeHalves(String json) {
    for (int i = 0; i < json.length(); i++) {
      if (Character.isSurrogate(json.charAt(i))) {
        return HALF.matcher(json)
            .replaceAll(half -> "\\\\u" + Integer.toHexString(half.group().charAt(0)));
      }
    }
    return json;
  }

  private static void write(JsonNode value, boolean sorted, JsonGenerator out) throws IOException {
    switch (value.getNodeType()) {
      case OBJECT -> {
        List<Map.Entry<String, JsonNode>> fields = new ArrayList<>(value.properties());
        if (sorted) {
          fields.sort(Map.Entry.comparingByKey());
        }
        out.writeStartObject();
        for (Map.Entry<String, JsonNode> field : fields) {
          out.writeFieldName(field.getKey());
          write(field.getValue(), sorted, out);
        }
        out.writeEndObject();
      }
      case ARRAY -> {
        out.writeStartArray();
        for (JsonNode item : value) {
          write(item, sorted, out);
        }
        out.writeEndArray();
      }
      case NUMBER -> out.writeNumber(value.asText());
      case BOOLEAN -> out.writeBoolean(value.booleanValue());
      case NULL, MISSING -> out.writeNull();
      default -> out.writeString(value.asText());
    }
  }
}
