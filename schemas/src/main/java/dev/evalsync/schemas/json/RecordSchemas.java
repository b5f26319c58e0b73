package dev.evalsync.schemas.json;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Derives JSON Schemas from records, in the form that {@link Records} writes them. */
public final class RecordSchemas {
  private final String home;
  private final ObjectNode definitions = Json.object();
  private final Map<String, Class<?>> defined = new HashMap<>();

  /** {@code home} is where the definitions will stand, such as {@code #/$defs/}. */
  public RecordSchemas(String home) {
    this.home = home;
  }

  /** One for each record that has been met, by its name. */
  public ObjectNode definitions() {
    return definitions;
  }

  /** The type's schema; for a record, a reference to its definition. */
  public ObjectNode of(Type type) {
    ObjectNode schema = Json.object();
    if (type instanceof ParameterizedType container) {
      Type[] contents = container.getActualTypeArguments();
      return contents.length == 1
          ? schema.put("type", "array").set("items", of(contents[0]))
          : schema.put("type", "object").set("additionalProperties", of(contents[1]));
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isEnum()) {
      ArrayNode values = schema.putArray("enum");
      Arrays.stream(plain.getEnumConstants())
          .forEach(value -> values.add(value.toString().toLowerCase(Locale.ROOT)));
      return schema;
    }
    if (plain.isRecord()) {
      return schema.put("$ref", home + define(plain));
    }
    return switch (plain.getSimpleName()) {
      case "String" -> schema.put("type", "string");
      case "Instant" -> schema.put("type", "string").put("format", "date-time");
      case "int", "long", "Integer", "Long" -> schema.put("type", "integer");
      case "double", "Double" -> schema.put("type", "number");
      case "boolean", "Boolean" -> schema.put("type", "boolean");
      case "ObjectNode" -> schema.put("type", "object");
      case "JsonNode" -> schema;
      default -> throw new IllegalArgumentException("No schema for " + plain);
    };
  }

  private String define(Class<?> type) {
    String name = type.getSimpleName();
    Class<?> known = defined.putIfAbsent(name, type);
    if (known != null && !known.equals(type)) {
      throw new IllegalArgumentException("Two records are called " + name);
    }
    if (known == null) {
      describe(type, definitions.putObject(name));
    }
    return name;
  }

  private void describe(Class<?> type, ObjectNode schema) {
    if (type.isAnnotationPresent(JsonFormat.class)) {
      ArrayNode items = schema.put("type", "array").putArray("prefixItems");
      Arrays.stream(type.getRecordComponents())
          .forEach(component -> items.add(of(component.getGenericType())));
      return;
    }
    ObjectNode properties = schema.put("type", "object").putObject("properties");
    ArrayNode required = schema.putArray("required");
    for (RecordComponent component : type.getRecordComponents()) {
      String key = component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
      ObjectNode value = of(component.getGenericType());
      if (component.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
        properties.putObject(key).putArray("anyOf").add(value).addObject().put("type", "null");
      } else {
        properties.set(key, value);
        required.add(key);
      }
    }
  }
}
