package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.ValidationSettings;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Infers a JSON Schema for each section, and finds the entities that do not fit it. */
record SchemaPass(Catalog catalog, String section, List<Entity> members) {
  /** Fields whose type may differ from one entity to the next. */
  private static final Set<String> ANY_TYPE =
      Texts.words(
          """
          id title description slug section series draft weight tags categories input expected
          expected_output notes rubric expected_behavior evaluation_criteria note_hash
          dataset_split bug_reference original_run
          """);

  static void run(Catalog catalog) {
    if (catalog.settings.validation().inferSchemas()) {
      for (String section : catalog.bySection.keySet()) {
        // A section's front page need not have the fields of its members.
        List<Entity> members = new ArrayList<>(catalog.bySection.getOrDefault(section, List.of()));
        members.removeIf(entity -> entity.isIndexFile() || entity.outsideDataset);
        catalog.schemas.put(section, new SchemaPass(catalog, section, members).infer());
      }
    }
  }

  private ObjectNode infer() {
    Map<String, Map<String, List<Entity>>> uses = new TreeMap<>();
    for (Entity entity : members) {
      for (Map.Entry<String, JsonNode> field : fields(entity).properties()) {
        if (!field.getValue().isNull()) {
          String type = field.getValue().getNodeType().name().toLowerCase(Locale.ROOT);
          uses.computeIfAbsent(field.getKey(), key -> new LinkedHashMap<>())
              .computeIfAbsent(type, key -> new ArrayList<>())
              .add(entity);
        }
      }
    }
    ObjectNode schema =
        Json.object()
            .put("$schema", "https://json-schema.org/draft/2020-12/schema")
            .put("title", section)
            .put("type", "object");
    ObjectNode properties = schema.putObject("properties");
    ArrayNode required = schema.putArray("required");
    ValidationSettings validation = catalog.settings.validation();
    uses.forEach(
        (field, byType) -> {
          ObjectNode property = properties.putObject(field);
          if (byType.size() == 1) {
            property.put("type", byType.keySet().iterator().next());
          } else {
            byType.keySet().forEach(property.putArray("type")::add);
          }
          int having = byType.values().stream().mapToInt(List::size).sum();
          boolean isRequired = having + 1e-9 >= validation.requiredThreshold() * members.size();
          if (isRequired) {
            required.add(field);
          }
          if (validation.schema() && isRequired && having < members.size()) {
            reportMissing(field, having);
          }
          if (validation.schema() && byType.size() > 1 && !ANY_TYPE.contains(field)) {
            reportConflict(field, byType);
          }
        });
    return schema;
  }

  /** An entity's fields. A row is given the keys that it would have as frontmatter. */
  private static ObjectNode fields(Entity entity) {
    Example row = entity.example;
    if (entity.origin != Entity.Origin.ROW || row == null) {
      return entity.file.frontmatter();
    }
    ObjectNode fields = Json.object().setAll(row.metadata());
    for (String name : List.of("input", "expected_output", "notes", "tags")) {
      JsonNode value = ValidatePass.lookUp(entity, name);
      if (!Json.isBlank(value)) {
        fields.set(name, value);
      }
    }
    return fields;
  }

  private void reportMissing(String field, int having) {
    for (Entity entity : members) {
      if (!fields(entity).hasNonNull(field) && Json.isBlank(ValidatePass.lookUp(entity, field))) {
        String scope =
            " in section '%s', where %s of %s entities have it"
                .formatted(section, having, members.size());
        catalog.violations.add(entity.missingField(field, "schema", scope));
      }
    }
  }

  private void reportConflict(String field, Map<String, List<Entity>> byType) {
    Map.Entry<String, List<Entity>> usual =
        Collections.max(byType.entrySet(), Comparator.comparingInt(type -> type.getValue().size()));
    List<Entity> most = usual.getValue();
    // One author and a list of authors both make sense, but a template must allow for both.
    boolean oneOrMany = byType.keySet().equals(Set.of("string", "array"));
    String others =
        "%s in %d of the %d entities of its section, such as '%s'"
            .formatted(usual.getKey(), most.size(), members.size(), most.get(0).id);
    byType.forEach(
        (type, entities) -> {
          String message = "field '%s' has type %s here, but %s".formatted(field, type, others);
          if (!type.equals(usual.getKey())) {
            entities.forEach(
                entity ->
                    (oneOrMany ? catalog.warnings : catalog.violations)
                        .add(entity.violation(field, "type", message)));
          }
        });
  }
}
