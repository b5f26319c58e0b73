package dev.evalsync.catalog.output;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Term;
import dev.evalsync.schemas.json.Json;
import java.time.OffsetDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Entities as {@code dataset.json} and {@code graph} show them.
 *
 * @param fields a name that is no entity key stands for the frontmatter key of that name
 */
public record EntityJson(Catalog catalog, List<String> fields, boolean bodyAsInput) {

  /** Whether any entity has a key of this name. */
  public static boolean knows(Catalog catalog, String field) {
    return Backends.ENTITY_FIELDS.contains(field)
        || field.equals("input")
        || catalog.entities().stream().anyMatch(entity -> !entity.field(field).isMissingNode());
  }

  /** The combined document. */
  public ObjectNode of(List<Entity> entities) {
    ObjectNode all =
        Json.object().put("generated_at", Dates.utc(catalog.now())).put("count", entities.size());
    all.putArray("entities").addAll(entities.parallelStream().<JsonNode>map(this::of).toList());
    return all;
  }

  public ObjectNode of(Entity entity) {
    ObjectNode json = Json.object();
    fields.forEach(field -> json.set(field, value(entity, field)));
    if (bodyAsInput) {
      entity.file().bodyAsInput().ifPresent(body -> json.put("input", body));
    }
    return json;
  }

  JsonNode value(Entity entity, String field) {
    JsonNodeFactory nodes = JsonNodeFactory.instance;
    return switch (field) {
      case "id" -> nodes.textNode(entity.id());
      case "slug" -> nodes.textNode(entity.slug());
      case "url" -> nodes.textNode(entity.url());
      case "title" -> nodes.textNode(entity.title());
      case "section" -> nodes.textNode(entity.section());
      case "description" ->
          entity.description().isEmpty() ? nodes.nullNode() : nodes.textNode(entity.description());
      case "date" -> date(entity.date());
      case "updated_at" -> date(entity.updated());
      case "weight" -> nodes.numberNode(entity.weight());
      case "draft" -> nodes.booleanNode(entity.draft());
      case "content" -> nodes.textNode(entity.body().html());
      case "rawContent" -> nodes.textNode(entity.file().markdown());
      case "tags", "categories" -> terms(entity.terms(field));
      case "series" ->
          entity.terms(field).isEmpty()
              ? nodes.nullNode()
              : nodes.textNode(entity.terms(field).get(0).name());
      case "related" -> references(entity.related());
      case "backlinks" -> references(entity.backlinks());
      case "children" -> references(entity.children());
      case "parent" -> reference(entity.parent());
      case "prev" -> reference(entity.prev());
      case "next" -> reference(entity.next());
      case "frontmatter" -> entity.file().frontmatter();
      case "schema" -> catalog.schemas().getOrDefault(entity.section(), Json.object());
      case "input" ->
          entity.file().bodyAsInput().<JsonNode>map(nodes::textNode).orElse(entity.field(field));
      default -> entity.field(field);
    };
  }

  private static JsonNode date(@Nullable OffsetDateTime date) {
    return date == null ? NullNode.instance : TextNode.valueOf(Dates.utc(date.toInstant()));
  }

  private static JsonNode terms(List<Term> terms) {
    ArrayNode list = Json.array();
    terms.forEach(term -> list.addObject().put("name", term.name()).put("slug", term.slug()));
    return list;
  }

  private static JsonNode references(List<Entity> entities) {
    return Json.array()
        .addAll(entities.stream().map(EntityJson::reference).filter(JsonNode::isObject).toList());
  }

  private static JsonNode reference(@Nullable Entity entity) {
    if (entity == null || entity.origin() == Entity.Origin.GENERATED) {
      return NullNode.instance;
    }
    return Json.object()
        .put("id", entity.id())
        .put("url", entity.url())
        .put("title", entity.title());
  }
}
