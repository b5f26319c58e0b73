package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNull;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.catalog.model.Violation;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;

/** Renders a catalog's pages with the built-in theme and the user's templates. */
public final class SiteRenderer {
  /** The layouts that need not exist, since the built-in theme does their job. */
  private static final Set<String> BUILT_IN_LAYOUTS =
      Set.of("", "base", "list", "entity", "example", "index");

  private final Backends.Html settings;
  private final SiteTemplates templates;
  private final TemplateWarnings warnings;
  private final List<ListPages.Planned> planned = new ArrayList<>();

  /** Throws when a template can't be compiled. */
  public SiteRenderer(Catalog catalog) {
    this.settings = catalog.settings().backends().html();
    this.warnings = new TemplateWarnings(settings.templates());
    TemplateContext context = new TemplateContext(catalog);
    Set<String> layouts = new TreeSet<>(List.of("base"));
    // The pages of one list share their subject.
    Map<Entity, List<Page>> lists = new LinkedHashMap<>();
    for (Page page : catalog.pages()) {
      layouts.addAll(choices(page));
      lists.computeIfAbsent(page.subject(), subject -> new ArrayList<>()).add(page);
    }
    this.templates = new SiteTemplates(catalog, context, layouts, warnings);
    Set<String> asked =
        new TreeSet<>(List.of(name(settings.defaultLayout()), name(settings.listLayout())));
    catalog.entities().forEach(entity -> asked.add(ownLayout(entity)));
    asked.removeIf(layout -> BUILT_IN_LAYOUTS.contains(layout) || templates.has(layout));
    asked.forEach(
        layout ->
            warnings.add("There is no layout \"" + layout + "\", so the default one is used."));

    ListPages listPages = new ListPages(templates, context, warnings);
    for (List<Page> pages : lists.values()) {
      Page first = pages.get(0);
      String layout = choices(first).stream().filter(templates::has).findFirst().orElse("base");
      boolean general = layout.equals("base") || layout.equals(name(settings.defaultLayout()));
      planned.addAll(
          first.kind() == Page.Kind.ENTITY || !templates.any()
              ? ListPages.with(pages, layout)
              : listPages.plan(pages, layout, general));
    }
  }

  /** Hands over each file's place and text, from several threads. */
  public void render(BiConsumer<String, String> files) {
    Theme.ASSETS.forEach(asset -> files.accept("assets/" + asset, Theme.file(asset).orElseThrow()));
    // An exception thrown inside a parallel stream would leave the other threads still writing.
    Optional<RuntimeException> failure =
        planned.parallelStream().flatMap(page -> render(page, files).stream()).findFirst();
    if (failure.isPresent()) {
      throw failure.get();
    }
  }

  /** What the user should know of the templates. It is complete once the pages are rendered. */
  public List<Violation> warnings() {
    return warnings.all();
  }

  private Optional<RuntimeException> render(
      ListPages.Planned one, BiConsumer<String, String> files) {
    try {
      files.accept(Urls.fileOf(one.page().url()), templates.render(one.layout(), one.page()));
      return Optional.empty();
    } catch (RuntimeException e) {
      return Optional.of(e);
    }
  }

  /** The layouts that suit a page, the best first. */
  private List<String> choices(Page page) {
    String list = settings.listLayout();
    List<String> choices = new ArrayList<>(List.of(ownLayout(page.subject())));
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
          case NOT_FOUND -> List.of("404");
        });
    choices.add(settings.defaultLayout());
    choices.replaceAll(this::name);
    return choices;
  }

  private String ownLayout(Entity entity) {
    return name(Json.text(entity.setting("layout")));
  }

  private String name(String layout) {
    return TemplateSource.nameOf(layout, settings);
  }
}
