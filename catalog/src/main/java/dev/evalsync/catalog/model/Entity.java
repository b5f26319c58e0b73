package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One item of the catalog: a Markdown file, a row of a dataset file, or a generated front page for
 * a section or a term. Only the passes change it.
 */
public final class Entity {
  /** Where an entity comes from. */
  public enum Origin {
    MARKDOWN,
    ROW,
    GENERATED
  }

  /** By date, with the undated last. */
  public static final Comparator<Entity> LATEST_FIRST = SortPass.by("date", true);

  final Origin origin;
  final String id;
  final EntityFile file;

  String section = "";
  String slug = "";
  String url = "";
  String title = "";
  String summary = "";
  Body body = Body.NONE;
  int weight;
  boolean draft;

  /** Whether it is meant as an example, even if it makes no valid row. */
  boolean meantAsExample;

  boolean outsideDataset;

  @Nullable OffsetDateTime date;
  @Nullable OffsetDateTime updated;
  @Nullable Example example;
  @Nullable Entity parent;
  @Nullable Entity prev;
  @Nullable Entity next;
  List<Entity> related = List.of();
  final Map<String, List<Term>> terms = new HashMap<>(4);
  final List<Entity> backlinks = new ArrayList<>();
  final List<Entity> children = new ArrayList<>();

  Entity(Origin origin, String id, EntityFile file) {
    this.origin = origin;
    this.id = id;
    this.file = file;
  }

  static Entity generated(String url, String title) {
    Entity entity = new Entity(Origin.GENERATED, url, EntityFile.NONE);
    entity.url = url;
    entity.title = title;
    return entity;
  }

  public Origin origin() {
    return origin;
  }

  public String id() {
    return id;
  }

  public EntityFile file() {
    return file;
  }

  /** Empty for a file at the top level. */
  public String section() {
    return section;
  }

  public String slug() {
    return slug;
  }

  /** From the site's root, and not percent-encoded. */
  public String url() {
    return url;
  }

  public String title() {
    return title;
  }

  /** A line for lists and previews: the description, or the start of the input or the body. */
  public String summary() {
    return summary;
  }

  /** Its parent, that one's parent and so on, the front page first. */
  public List<Entity> ancestors() {
    List<Entity> ancestors = new ArrayList<>();
    for (Entity above = parent; above != null; above = above.parent) {
      ancestors.add(0, above);
    }
    return ancestors;
  }

  public Body body() {
    return body;
  }

  public int weight() {
    return weight;
  }

  public boolean draft() {
    return draft;
  }

  public @Nullable OffsetDateTime date() {
    return date;
  }

  public @Nullable OffsetDateTime updated() {
    return updated;
  }

  /** The canonical row, unless this is an ordinary page. */
  public @Nullable Example example() {
    return example;
  }

  public @Nullable Entity parent() {
    return parent;
  }

  public @Nullable Entity prev() {
    return prev;
  }

  public @Nullable Entity next() {
    return next;
  }

  public List<Entity> related() {
    return related;
  }

  public List<Entity> backlinks() {
    return backlinks;
  }

  public List<Entity> children() {
    return children;
  }

  /** Its {@code tags}, {@code categories} or {@code series}, in the written order. */
  public List<Term> terms(String taxonomy) {
    return terms.getOrDefault(taxonomy, List.of());
  }

  /** Empty when there is none. */
  public String description() {
    return Json.text(field("description"));
  }

  /**
   * A frontmatter key that controls the site. Rows have none, as data must not choose layouts or
   * URLs.
   */
  public JsonNode setting(String key) {
    return origin == Origin.MARKDOWN ? file.frontmatter().path(key) : MissingNode.getInstance();
  }

  /** A frontmatter key, a path such as {@code metadata.owner}, or a key of a row's metadata. */
  public JsonNode field(String name) {
    JsonNode value = file.frontmatter().path(name);
    if (value.isMissingNode() && name.indexOf('.') > 0) {
      value = file.frontmatter();
      for (String key : name.split("\\.")) {
        value = value.path(key);
      }
    }
    return value.isMissingNode() && example != null ? example.metadata().path(name) : value;
  }

  /** Whether this is an example whose Markdown body is what the target is asked. */
  public boolean bodyIsInput() {
    return example != null && file.bodyAsInput().isPresent();
  }

  /** Whether this page lies beside a dataset without being part of it, as a README does. */
  public boolean isOutsideDataset() {
    return outsideDataset;
  }

  /** Whether this is the {@code index.md} of its folder. */
  boolean isIndexFile() {
    String name = id.substring(id.lastIndexOf('/') + 1);
    return origin == Origin.MARKDOWN && (name.equals("index") || name.equals("_index"));
  }

  Violation violation(String field, String rule, String message) {
    return new Violation(id, field, rule, file.name(), file.lineOf(field), message);
  }

  /**
   * The violation for a missing field. {@code scope} ends the message, as in " in section 'qa'".
   */
  Violation missingField(String field, String rule, String scope) {
    String message = "field '" + field + "' is required" + scope;
    return new Violation(id, field, rule, file.name(), file.lineOf(field), message, true);
  }

  @Override
  public String toString() {
    return title;
  }
}
