package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Passes;
import dev.evalsync.catalog.config.Settings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Links the entities to each other: backlinks, parents and children, previous and next. */
final class GraphPass {
  private GraphPass() {}

  static void run(Catalog catalog) {
    Passes.Graph settings = catalog.settings.passes().graph();
    if (settings.backlinks()) {
      backlinks(catalog);
    }
    frontPages(catalog);
    hierarchy(catalog, settings.parentChild());
    if (settings.prevNext()) {
      switch (settings.prevNextScope()) {
        case "global" -> chain(catalog, catalog.entities);
        case "section" -> catalog.bySection.values().forEach(section -> chain(catalog, section));
        default -> byFirstTerm(catalog).forEach(members -> chain(catalog, members));
      }
    }
  }

  static String homeTitle(Settings.Site site) {
    return site.title().isEmpty() ? "Home" : site.title();
  }

  private static void backlinks(Catalog catalog) {
    for (Entity entity : catalog.entities) {
      Set<Entity> targets = new HashSet<>();
      for (Body.Reference link : entity.body.links()) {
        Entity target = catalog.byFile.get(link.target());
        if (target != null && !target.equals(entity) && targets.add(target)) {
          target.backlinks.add(entity);
        }
      }
    }
  }

  /** The site and each section have a front page: the entity at that URL, or one made up. */
  private static void frontPages(Catalog catalog) {
    Passes passes = catalog.settings.passes();
    Slugifier slugifier = new Slugifier(passes.slugs());
    catalog.home =
        catalog.byFile.computeIfAbsent(
            Urls.fileOf("/"), file -> Entity.generated("/", homeTitle(catalog.settings.site())));
    Set<String> taken = new HashSet<>();
    for (String section : catalog.bySection.keySet()) {
      if (!section.isEmpty()) {
        String slug = slugifier.name(section);
        String url =
            Urls.ofFolder(
                "/" + (taken.add(slug) ? slug : slug + "-" + Slugifier.shortHash(section)) + "/",
                passes.urls());
        Entity front = Entity.generated(url, Slugifier.titleOf(section.replace('/', ' ')));
        front.section = section;
        catalog.sections.put(
            section, catalog.byFile.computeIfAbsent(Urls.fileOf(url), file -> front));
      }
    }
  }

  private static void hierarchy(Catalog catalog, boolean wanted) {
    List<Entity> all = new ArrayList<>(catalog.entities);
    catalog.sections.values().stream()
        .filter(front -> front.origin == Entity.Origin.GENERATED)
        .forEach(all::add);
    for (Entity entity : all) {
      if (!entity.equals(catalog.home) && !entity.url.equals(Urls.NOT_FOUND)) {
        Entity parent = parent(catalog, entity);
        if (wanted || parent.equals(catalog.home)) {
          parent.children.add(entity);
        }
        entity.parent = wanted ? parent : null;
      }
    }
  }

  /**
   * The entity at the nearest parent URL. If there is none, the front page of its section or the
   * site.
   */
  private static Entity parent(Catalog catalog, Entity entity) {
    String file = Urls.fileOf(entity.url);
    String path = file.endsWith("/index.html") ? file.substring(0, file.lastIndexOf('/')) : file;
    for (int slash = path.lastIndexOf('/'); slash > 0; slash = path.lastIndexOf('/', slash - 1)) {
      String above = path.substring(0, slash);
      Entity found = catalog.byFile.get(above + "/index.html");
      found = found == null ? catalog.byFile.get(above + ".html") : found;
      if (found != null) {
        return found;
      }
    }
    return path.contains("/")
        ? catalog.sections.getOrDefault(entity.section, catalog.home)
        : catalog.home;
  }

  /** A series is the closest tie between entities, so it comes before categories and tags. */
  private static Collection<List<Entity>> byFirstTerm(Catalog catalog) {
    Map<Term, List<Entity>> groups = new HashMap<>();
    for (Entity entity : catalog.entities) {
      Stream.of("series", "categories", "tags")
          .flatMap(taxonomy -> entity.terms(taxonomy).stream())
          .findFirst()
          .ifPresent(term -> groups.computeIfAbsent(term, key -> new ArrayList<>()).add(entity));
    }
    return groups.values();
  }

  private static void chain(Catalog catalog, List<Entity> entities) {
    Entity before = null;
    for (Entity entity : entities) {
      if (catalog.isListed(entity)) {
        entity.prev = before;
        if (before != null) {
          before.next = entity;
        }
        before = entity;
      }
    }
  }
}
