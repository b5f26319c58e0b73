package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNull;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Renders a catalog's pages with the built-in theme and the user's templates. */
public final class SiteRenderer {
  private static final List<String> ASSETS = List.of("evalsync.css", "evalsync.js", "evalsync.svg");

  private final Catalog catalog;
  private final Backends.Html settings;
  private final TemplateContext context;
  private final SiteTemplates templates;

  /** Throws when a template can't be compiled. */
  public SiteRenderer(Catalog catalog, Consumer<String> notes) {
    this.catalog = catalog;
    this.settings = catalog.settings().backends().html();
    this.context = new TemplateContext(catalog);
    this.templates = new SiteTemplates(settings, new SiteFilters(catalog, context));
    Set<String> asked = new TreeSet<>(List.of(settings.defaultLayout()));
    catalog.entities().forEach(entity -> asked.add(Json.text(entity.setting("layout"))));
    asked.removeAll(List.of("", "base", "list", "entity", "example", "index"));
    asked.removeIf(templates::has);
    for (String layout : asked) {
      notes.accept(
          "There is no layout \"%s\" in %s, so the default one is used."
              .formatted(layout, settings.templates()));
    }
  }

  /** Hands over each file's place and text, from several threads. */
  public void render(BiConsumer<String, String> files) {
    ASSETS.forEach(asset -> files.accept("assets/" + asset, SiteTemplates.builtIn(asset)));
    // An exception thrown inside a parallel stream would leave the other threads still writing.
    Optional<RuntimeException> failure =
        catalog.pages().parallelStream().flatMap(page -> render(page, files).stream()).findFirst();
    if (failure.isPresent()) {
      throw failure.get();
    }
  }

  private Optional<RuntimeException> render(Page page, BiConsumer<String, String> files) {
    try {
      files.accept(
          Urls.fileOf(page.url()), templates.render(layout(page), context.of(page), page.url()));
      return Optional.empty();
    } catch (RuntimeException e) {
      return Optional.of(e);
    }
  }

  private String layout(Page page) {
    String list = settings.listLayout();
    List<String> choices = new ArrayList<>(List.of(Json.text(page.subject().setting("layout"))));
    choices.addAll(
        switch (page.kind()) {
          case ENTITY ->
              page.subject().example() == null ? List.of("entity") : List.of("example", "entity");
          case INDEX ->
              page.subject().origin() == Entity.Origin.GENERATED
                  ? List.of("index", list)
                  : List.of("index");
          case SECTION -> List.of(list);
          case TERM ->
              List.of(requireNonNull(page.topic()).taxonomy().layout(), "taxonomy_index", list);
          case HUB -> List.of("hub");
          case LETTER -> List.of("letter");
          case HISTORY -> List.of("history");
        });
    choices.add(settings.defaultLayout());
    return choices.stream().filter(templates::has).findFirst().orElse("base");
  }
}
