package dev.evalsync.catalog;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.output.EntityJson;
import dev.evalsync.schemas.InvalidInputException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Selects entities and keys of a compiled catalog, for {@code graph}.
 *
 * @param section null for every section
 * @param id null for every entity
 * @param fields empty for the keys that {@code dataset.json} has by default
 */
public record GraphQuery(@Nullable String section, @Nullable String id, List<String> fields) {
  /** Throws {@link InvalidInputException} if the section, the entity or a key does not exist. */
  public ObjectNode run(Catalog catalog) {
    List<String> usual = new ArrayList<>(Backends.ENTITY_FIELDS);
    usual.removeAll(Backends.OPT_IN_FIELDS);
    List<String> keys = fields.isEmpty() ? usual : checkedFields(catalog);
    return new EntityJson(catalog, keys, fields.isEmpty()).of(selectEntities(catalog));
  }

  private List<String> checkedFields(Catalog catalog) {
    List<String> keys = fields.stream().map(String::strip).toList();
    for (String key : keys) {
      if (!EntityJson.knows(catalog, key)) {
        throw new InvalidInputException(
            "No entity has a key \"%s\". Use a frontmatter key, or one of %s."
                .formatted(key, String.join(", ", Backends.ENTITY_FIELDS)));
      }
    }
    return keys;
  }

  private List<Entity> selectEntities(Catalog catalog) {
    List<Entity> entities = section == null ? catalog.entities() : catalog.bySection().get(section);
    if (entities == null) {
      throw new InvalidInputException(
          "There is no section \"%s\". The sections are: %s."
              .formatted(section, String.join(", ", catalog.sections().keySet())));
    }
    List<Entity> chosen =
        entities.stream().filter(entity -> id == null || entity.id().equals(id)).toList();
    if (id != null && chosen.isEmpty()) {
      throw new InvalidInputException(
          "There is no entity \"" + id + "\". List them with: evalsync graph --fields id");
    }
    return chosen;
  }
}
