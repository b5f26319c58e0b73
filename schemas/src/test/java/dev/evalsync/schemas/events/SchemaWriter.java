package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Json;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Derives the published JSON Schema from the records. */
final class SchemaWriter {
  private final ObjectNode definitions = Json.object();

  static Set<Class<?>> eventTypes(Class<?> type) {
    Set<Class<?>> types = new TreeSet<>(Comparator.comparing(Class::getSimpleName));
    if (type.isRecord()) {
      types.add(type);
    } else {
      Arrays.stream(type.getPermittedSubclasses()).forEach(sub -> types.addAll(eventTypes(sub)));
    }
    return types;
  }

  ObjectNode events() {
    ObjectNode schema =
        Json.object()
            .put("$schema", "https://json-schema.org/draft/2020-12/schema")
            .put("title", "An evalsync event, schema version " + Event.VERSION);
    ArrayNode kinds = schema.putArray("oneOf");
    eventTypes(Event.class).forEach(type -> kinds.add(of(type)));
    return schema.set("$defs", definitions);
  }

  private ObjectNode of(Type type) {
    ObjectNode schema = Json.object();
    if (type instanceof ParameterizedType list) {
      return schema.put("type", "array").set("items", of(list.getActualTypeArguments()[0]));
    }
    Class<?> plain = (Class<?>) type;
    if (plain.isEnum()) {
      ArrayNode values = schema.putArray("enum");
      Arrays.stream(plain.getEnumConstants())
          .forEach(value -> values.add(value.toString().toLowerCase(Locale.ROOT)));
      return schema;
    }
    if (plain.isRecord()) {
      define(plain);
      return schema.put("$ref", "#/$defs/" + plain.getSimpleName());
    }
    return switch (plain.getSimpleName()) {
      case "String" -> schema.put("type", "string");
      case "Instant" -> schema.put("type", "string").put("format", "date-time");
      case "int", "long", "Integer", "Long" -> schema.put("type", "integer");
      case "double", "Double" -> schema.put("type", "number");
      case "boolean" -> schema.put("type", "boolean");
      case "ObjectNode" -> schema.put("type", "object");
      default -> throw new IllegalArgumentException("No schema for " + plain);
    };
  }

  private void define(Class<?> type) {
    ObjectNode schema = definitions.putObject(type.getSimpleName()).put("type", "object");
    ObjectNode properties = schema.putObject("properties");
    ArrayNode required = schema.putArray("required");
    if (Event.class.isAssignableFrom(type)) {
      properties.putObject("type").put("const", type.getAnnotation(JsonTypeName.class).value());
      properties.putObject("schema_version").put("const", Event.VERSION);
      required.add("type").add("schema_version");
    }
    for (RecordComponent component : type.getRecordComponents()) {
      String name = component.getName().replaceAll("([A-Z])", "_$1").toLowerCase(Locale.ROOT);
      ObjectNode value = of(component.getGenericType());
      if (component.getAnnotatedType().isAnnotationPresent(Nullable.class)) {
        properties.putObject(name).putArray("anyOf").add(value).addObject().put("type", "null");
      } else {
        properties.set(name, value);
        required.add(name);
      }
    }
  }
}
