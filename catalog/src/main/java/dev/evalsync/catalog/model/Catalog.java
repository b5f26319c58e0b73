package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.config.Section;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;

/** A compiled catalog. The passes fill it in, and the back ends read it. */
public final class Catalog {
  final Settings settings;
  final Instant now;
  final List<Entity> entities = new ArrayList<>();
  final List<Taxonomy> taxonomies = new ArrayList<>();
  final List<Page> pages = new ArrayList<>();
  final List<Entity> history = new ArrayList<>();
  final Map<String, List<Entity>> bySection = new TreeMap<>();
  final Map<String, Entity> sections = new TreeMap<>();
  final Map<String, ObjectNode> schemas = new TreeMap<>();

  /** The first entity to claim each file of the site. */
  final Map<String, Entity> byFile = new HashMap<>();

  final Map<String, Path> copies = new ConcurrentSkipListMap<>();
  final Queue<Violation> violations = new ConcurrentLinkedQueue<>();
  final Queue<Violation> warnings = new ConcurrentLinkedQueue<>();
  Entity home = Entity.generated("/", "");

  Catalog(Settings settings, Instant now) {
    this.settings = settings;
    this.now = now;
    for (Section.Warning warning : settings.warnings()) {
      String file = settings.file().toString();
      warnings.add(new Violation("", warning.key(), "config", file, 0, warning.message()));
    }
  }

  /** Records a violation at one of an entity's fields. */
  void reject(Entity entity, String field, String rule, String message) {
    violations.add(entity.violation(field, rule, message));
  }

  /** Records a warning that is about a file, and not about one entity. */
  void warn(String rule, String file, int line, String message) {
    warnings.add(new Violation("", "", rule, file, line, message));
  }

  public Settings settings() {
    return settings;
  }

  /** The time of the build. */
  public Instant now() {
    return now;
  }

  /** The entities that come from files, in the configured order. */
  public List<Entity> entities() {
    return entities;
  }

  /** The examples, as the rows of a dataset. */
  public List<Dataset.Row> rows() {
    List<Dataset.Row> rows = new ArrayList<>();
    for (Entity entity : entities) {
      if (entity.example != null && !entity.outsideDataset) {
        rows.add(
            new Dataset.Row(entity.example, new Location(entity.file.name(), entity.file.line())));
      }
    }
    return rows;
  }

  public List<Taxonomy> taxonomies() {
    return taxonomies;
  }

  public List<Page> pages() {
    return pages;
  }

  /** The examples that have a {@code bug_reference}, the latest first. */
  public List<Entity> history() {
    return history;
  }

  public Map<String, List<Entity>> bySection() {
    return bySection;
  }

  /** Each section's front page. */
  public Map<String, Entity> sections() {
    return sections;
  }

  /** Each section's inferred JSON Schema. */
  public Map<String, ObjectNode> schemas() {
    return schemas;
  }

  /** Static files and linked images, by their place in the site. */
  public Map<String, Path> copies() {
    return copies;
  }

  /** The front page, whose children are the navigation. */
  public Entity home() {
    return home;
  }

  /** Whether the entity is the front page of the site or of its section. */
  public boolean isFrontPage(Entity entity) {
    return entity.equals(home) || entity.equals(sections.get(entity.section));
  }

  /** Whether lists show the entity, and its neighbours link to it. */
  boolean isListed(Entity entity) {
    return !isFrontPage(entity) && !entity.url.equals(Urls.NOT_FOUND);
  }

  public List<Violation> violations() {
    return sorted(violations);
  }

  public List<Violation> warnings() {
    return sorted(warnings);
  }

  private static List<Violation> sorted(Collection<Violation> found) {
    return found.stream()
        .distinct()
        .sorted(
            Comparator.comparing(Violation::file)
                .thenComparingInt(Violation::line)
                .thenComparing(Violation::field)
                .thenComparing(Violation::message)
                .thenComparing(Violation::rule))
        .toList();
  }
}
