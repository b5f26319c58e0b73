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

/** Ties the entities together: backlinks, parents and children, previous and next. */
final class Graph {
  private Graph() {}

  static void run(Model model) {
    Passes.Graph settings = model.settings.passes().graph();
    if (settings.backlinks()) {
      backlinks(model);
    }
    fronts(model);
    hierarchy(model, settings.parentChild());
    if (settings.prevNext()) {
      switch (settings.prevNextScope()) {
        case "global" -> chain(model, model.entities);
        case "section" -> model.bySection.values().forEach(section -> chain(model, section));
        default -> byFirstTerm(model).forEach(members -> chain(model, members));
      }
    }
  }

  static String homeTitle(Settings.Site site) {
    return site.title().isEmpty() ? "Home" : site.title();
  }

  private static void backlinks(Model model) {
    for (Entity entity : model.entities) {
      Set<Entity> targets = new HashSet<>();
      for (Body.Reference link : entity.body.links()) {
        Entity target = model.byFile.get(link.target());
        if (target != null && !target.equals(entity) && targets.add(target)) {
          target.backlinks.add(entity);
        }
      }
    }
  }

  /** The site and each section have a front page: the entity at that URL, or one made up. */
  private static void fronts(Model model) {
    Passes passes = model.settings.passes();
    Slugify slugify = new Slugify(passes.slugs());
    model.home =
        model.byFile.computeIfAbsent(
            Urls.fileOf("/"), file -> Entity.generated("/", homeTitle(model.settings.site())));
    Set<String> taken = new HashSet<>();
    for (String section : model.bySection.keySet()) {
      if (!section.isEmpty()) {
        String slug = slugify.name(section);
        String url =
            Urls.ofFolder(
                "/" + (taken.add(slug) ? slug : slug + "-" + Slugify.mark(section)) + "/",
                passes.urls());
        Entity front = Entity.generated(url, Slugify.titleOf(section.replace('/', ' ')));
        front.section = section;
        model.sections.put(section, model.byFile.computeIfAbsent(Urls.fileOf(url), file -> front));
      }
    }
  }

  private static void hierarchy(Model model, boolean wanted) {
    List<Entity> all = new ArrayList<>(model.entities);
    model.sections.values().stream()
        .filter(front -> front.origin == Entity.Origin.GENERATED)
        .forEach(all::add);
    for (Entity entity : all) {
      if (!entity.equals(model.home)) {
        Entity parent = parent(model, entity);
        if (wanted || parent.equals(model.home)) {
          parent.children.add(entity);
        }
        entity.parent = wanted ? parent : null;
      }
    }
  }

  /** The closest entity above in the URL. A deep permalink that has none stays in its section. */
  private static Entity parent(Model model, Entity entity) {
    String file = Urls.fileOf(entity.url);
    String path = file.endsWith("/index.html") ? file.substring(0, file.lastIndexOf('/')) : file;
    for (int slash = path.lastIndexOf('/'); slash > 0; slash = path.lastIndexOf('/', slash - 1)) {
      String above = path.substring(0, slash);
      Entity found = model.byFile.get(above + "/index.html");
      found = found == null ? model.byFile.get(above + ".html") : found;
      if (found != null) {
        return found;
      }
    }
    return path.contains("/")
        ? model.sections.getOrDefault(entity.section, model.home)
        : model.home;
  }

  /** A series is the closest tie between entities, so it comes before categories and tags. */
  private static Collection<List<Entity>> byFirstTerm(Model model) {
    Map<Term, List<Entity>> groups = new HashMap<>();
    for (Entity entity : model.entities) {
      Stream.of("series", "categories", "tags")
          .flatMap(taxonomy -> entity.terms(taxonomy).stream())
          .findFirst()
          .ifPresent(term -> groups.computeIfAbsent(term, key -> new ArrayList<>()).add(entity));
    }
    return groups.values();
  }

  private static void chain(Model model, List<Entity> entities) {
    Entity before = null;
    for (Entity entity : entities) {
      if (!model.isFront(entity)) {
        entity.prev = before;
        if (before != null) {
          before.next = entity;
        }
        before = entity;
      }
    }
  }
}
