package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordSchemas;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Set;
import java.util.TreeSet;

/** Derives the published JSON Schema from the records. */
final class SchemaWriter {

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
    ObjectNode definitions = RecordSchemas.definitions("$defs", eventTypes(Event.class));
    ObjectNode schema =
        Json.object()
            .put("$schema", "https://json-schema.org/draft/2020-12/schema")
            .put("title", "An evalsync event, schema version " + Event.VERSION);
    for (Class<?> type : eventTypes(Event.class)) {
      schema.withArrayProperty("oneOf").addObject().put("$ref", "#/$defs/" + type.getSimpleName());
      ObjectNode event = definitions.withObjectProperty(type.getSimpleName());
      event
          .withObject("/properties/type")
          .put("const", type.getAnnotation(JsonTypeName.class).value());
      event.withObject("/properties/schema_version").put("const", Event.VERSION);
      event.withArrayProperty("required").add("type").add("schema_version");
    }
    return schema.set("$defs", definitions);
  }
}
