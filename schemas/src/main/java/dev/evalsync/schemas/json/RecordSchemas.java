package dev.evalsync.schemas.json;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.victools.jsonschema.generator.CustomDefinition;
import com.github.victools.jsonschema.generator.FieldScope;
import com.github.victools.jsonschema.generator.Option;
import com.github.victools.jsonschema.generator.OptionPreset;
import com.github.victools.jsonschema.generator.SchemaBuilder;
import com.github.victools.jsonschema.generator.SchemaGenerationContext;
import com.github.victools.jsonschema.generator.SchemaGenerator;
import com.github.victools.jsonschema.generator.SchemaGeneratorConfigBuilder;
import com.github.victools.jsonschema.generator.SchemaVersion;
import com.github.victools.jsonschema.generator.TypeScope;
import com.github.victools.jsonschema.generator.impl.module.EnumModule;
import dev.evalsync.schemas.runs.Interval;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Derives JSON Schemas from records, in the form that {@link RecordJson} writes them. */
public final class RecordSchemas {
  private RecordSchemas() {}

  /**
   * A definition for each of these records and each that they hold, by its simple name.
   *
   * @param path where the definitions will stand in their document, such as {@code $defs}
   */
  public static ObjectNode definitions(String path, Collection<Class<?>> records) {
    SchemaGeneratorConfigBuilder config =
        new SchemaGeneratorConfigBuilder(SchemaVersion.DRAFT_2020_12, OptionPreset.PLAIN_JSON)
            .with(
                Option.DEFINITIONS_FOR_ALL_OBJECTS,
                Option.INLINE_NULLABLE_SCHEMAS,
                Option.MAP_VALUES_AS_ADDITIONAL_PROPERTIES)
            .with(new EnumModule(value -> value.name().toLowerCase(Locale.ROOT)));
    config
        .forFields()
        .withPropertyNameOverrideResolver(
            field -> field.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT))
        .withNullableCheck(field -> !field.isFakeContainerItemScope() && isNullable(field))
        .withRequiredCheck(
            field -> !isNullable(field) && field.getAnnotation(EmptyIfAbsent.class) == null)
        .withIgnoreCheck(field -> field.getAnnotation(JsonUnwrapped.class) != null);
    config.forTypesInGeneral().withTypeAttributeOverride(RecordSchemas::addUnwrapped);
    config
        .forTypesInGeneral()
        .withCustomDefinitionProvider((type, context) -> custom(type.getErasedType()));
    SchemaBuilder schemas = new SchemaGenerator(config.build()).buildMultipleSchemaDefinitions();
    records.forEach(schemas::createSchemaReference);
    return schemas.collectDefinitions(path);
  }

  /** The keys of an unwrapped component stand among those of the record that holds it. */
  private static void addUnwrapped(
      ObjectNode schema, TypeScope scope, SchemaGenerationContext context) {
    for (Field field : scope.getType().getErasedType().getDeclaredFields()) {
      if (field.isAnnotationPresent(JsonUnwrapped.class)) {
        ObjectNode inner =
            context.createDefinition(context.getTypeContext().resolve(field.getType()));
        schema.withObjectProperty("properties").setAll(inner.withObjectProperty("properties"));
        inner.path("required").forEach(key -> schema.withArrayProperty("required").add(key));
      }
    }
  }

  private static boolean isNullable(FieldScope field) {
    return field.getRawMember().getAnnotatedType().isAnnotationPresent(Nullable.class);
  }

  /** The types whose JSON does not follow from their fields. */
  private static @Nullable CustomDefinition custom(Class<?> type) {
    if (type == Interval.class) {
      ObjectNode pair = Json.object().put("type", "array").put("minItems", 2).put("maxItems", 2);
      pair.putObject("items").put("type", "number");
      return new CustomDefinition(pair);
    }
    if (JsonNode.class.isAssignableFrom(type)) {
      return new CustomDefinition(
          type == ObjectNode.class ? Json.object().put("type", "object") : Json.object(), true);
    }
    return null;
  }
}
