package dev.evalsync.catalog.output;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Backends.Kind;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Passage;
import dev.evalsync.catalog.model.Term;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** {@code search.json}: each published entity as plain text. */
final class SearchIndex {
  private SearchIndex() {}

  static void write(Catalog catalog, FileSink sink) {
    Backends backends = catalog.settings().backends();
    Set<String> fields = new LinkedHashSet<>(backends.search().fields());
    if (backends.isOn(Kind.HTML)) {
      // The search box can't show a result without these.
      fields.addAll(List.of("title", "url"));
    }
    EntityJson json = new EntityJson(catalog, List.of(), false);
    sink.write(
        backends.search().file(),
        catalog.entities().parallelStream()
            .filter(entity -> !entity.draft() && !entity.setting("noindex").asBoolean())
            .map(entity -> Json.write(entry(entity, fields, json)))
            .collect(Collectors.joining(",\n", "[", "]\n")));
  }

  private static ObjectNode entry(Entity entity, Set<String> fields, EntityJson json) {
    ObjectNode entry = Json.object();
    for (String field : fields) {
      switch (field) {
        case "content" -> entry.put(field, text(entity));
        case "description" -> entry.put(field, entity.description());
        case "tags", "categories" ->
            entity.terms(field).stream().map(Term::name).forEach(entry.putArray(field)::add);
        default -> entry.set(field, json.value(entity, field));
      }
    }
    return entry;
  }

  private static String text(Entity entity) {
    Example row = entity.example();
    if (row == null) {
      return entity.body().text();
    }
    Set<String> texts = new LinkedHashSet<>();
    Passage.of(row.inputs()).forEach(passage -> texts.add(passage.text()));
    Passage.of(row.outputs()).forEach(passage -> texts.add(passage.text()));
    row.criteria().expectedBehavior().ifPresent(texts::add);
    row.criteria().evaluationCriteria().ifPresent(texts::add);
    texts.add(entity.bodyIsInput() ? "" : entity.body().text());
    return String.join("\n", texts).strip();
  }
}
