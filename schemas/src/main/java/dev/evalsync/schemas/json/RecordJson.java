package dev.evalsync.schemas.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.EnumNamingStrategies;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.AnnotatedClass;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.jsontype.NamedType;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.reflect.RecordComponent;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Records to JSON and back, with snake_case keys and lower-case enum values. A component that is
 * neither {@code @Nullable} nor {@link EmptyIfAbsent} must be present, so a bad record fails here
 * and not far from its cause. Unknown keys are ignored, so that a later version may add some.
 */
public final class RecordJson {
  // An event wraps a row in a few more levels.
  private static final int MAX_DEPTH = Json.MAX_DEPTH + 20;

  private static final JsonMapper MAPPER =
      JsonMapper.builder(Json.factory(MAX_DEPTH).build())
          .annotationIntrospector(new RecordIntrospector())
          .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
          .enumNamingStrategy(EnumNamingStrategies.SNAKE_CASE)
          .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
          .addModule(
              new SimpleModule()
                  .addSerializer(Instant.class, ToStringSerializer.instance)
                  .addDeserializer(Instant.class, new InstantReader())
                  .addDeserializer(JsonNode.class, new TreeReader<>(JsonNode.class))
                  .addDeserializer(ObjectNode.class, new TreeReader<>(ObjectNode.class)))
          .build();

  private RecordJson() {}

  public static byte[] bytes(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes a value that may be large, without holding its text. The stream is closed. */
  public static void write(Object value, OutputStream out) throws IOException {
    MAPPER.writeValue(out, value);
  }

  /** Writes a value that may be large to a writer, which stays open. */
  public static void write(Object value, Writer out) throws IOException {
    MAPPER.writer().without(JsonGenerator.Feature.AUTO_CLOSE_TARGET).writeValue(out, value);
  }

  public static String string(Object value) {
    return new String(bytes(value), UTF_8);
  }

  /** Reads JSON that came from outside, and may be anything. */
  public static <T> T parse(byte[] json, Class<T> type) throws IOException {
    T value = MAPPER.readValue(json, type);
    if (value == null) {
      throw new JsonParseException("the value is null");
    }
    return value;
  }

  /** Reads a tree as a record, or throws {@link UncheckedIOException}. */
  public static <T> T convert(JsonNode json, Class<T> type) {
    return restore(Json.write(json).getBytes(UTF_8), type);
  }

  /** Reads JSON that this program wrote. */
  public static <T> T restore(byte[] json, Class<T> type) {
    try {
      return parse(json, type);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A parser with the limits that hold for events. */
  public static JsonParser parser(byte[] json) throws IOException {
    return MAPPER.createParser(json);
  }

  /** A parser with the same limits, for JSON in any Unicode encoding that may not fit in memory. */
  public static JsonParser parser(InputStream json) throws IOException {
    return MAPPER.createParser(json);
  }

  private static final class RecordIntrospector extends JacksonAnnotationIntrospector {
    /** A sealed type already lists its kinds. */
    @Override
    public @Nullable List<NamedType> findSubtypes(Annotated type) {
      Class<?>[] kinds =
          type instanceof AnnotatedClass ? type.getRawType().getPermittedSubclasses() : null;
      return kinds == null ? null : Arrays.stream(kinds).map(NamedType::new).toList();
    }

    @Override
    public JsonSetter.Value findSetterInfo(Annotated member) {
      if (member instanceof AnnotatedParameter parameter
          && !member.hasAnnotation(EmptyIfAbsent.class)
          && parameter.getDeclaringClass().isRecord()) {
        RecordComponent[] components = parameter.getDeclaringClass().getRecordComponents();
        if (parameter.getOwner().getParameterCount() == components.length
            && !components[parameter.getIndex()]
                .getAnnotatedType()
                .isAnnotationPresent(Nullable.class)) {
          return JsonSetter.Value.construct(Nulls.FAIL, Nulls.FAIL);
        }
      }
      return super.findSetterInfo(member);
    }
  }

  private static final class InstantReader extends JsonDeserializer<Instant> {
    @Override
    public Instant deserialize(JsonParser parser, DeserializationContext context)
        throws IOException {
      return Instant.parse(parser.getText());
    }
  }

  private static final class TreeReader<T extends JsonNode> extends JsonDeserializer<T> {
    private final Class<T> type;

    TreeReader(Class<T> type) {
      this.type = type;
    }

    @Override
    public T deserialize(JsonParser parser, DeserializationContext context) throws IOException {
      JsonNode value = Json.read(parser);
      if (!type.isInstance(value)) {
        throw new JsonParseException(parser, "an object was expected");
      }
      return type.cast(value);
    }
  }
}
