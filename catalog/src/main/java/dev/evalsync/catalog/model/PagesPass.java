package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Decides which pages the site has. A user's file takes precedence over a generated page at its
 * URL.
 */
final class PagesPass {
  /** The page size of the failure history and the A to Z, which people scan and do not read. */
  private static final int LONG_PAGE_SIZE = 200;

  /** A site of up to this many entities shows them all in its navigation. */
  private static final int SMALL_SITE = 30;

  private static final String A_TO_Z = "/a-z/";

  private final Catalog catalog;
  private final Backends.Html html;
  private final Map<String, Page> byFile = new LinkedHashMap<>();

  private PagesPass(Catalog catalog) {
    this.catalog = catalog;
    this.html = catalog.settings.backends().html();
  }

  static void run(Catalog catalog) {
    for (Entity entity : catalog.entities) {
      if (entity.example != null
          && entity.example.metadataText(Example.BUG_REFERENCE).isPresent()) {
        catalog.history.add(entity);
      }
    }
    catalog.history.sort(Entity.LATEST_FIRST);
    catalog.pages.addAll(new PagesPass(catalog).plan());
  }

  private Collection<Page> plan() {
    list(Page.Kind.INDEX, catalog.home, listed(catalog.entities), pageSizeOutsideSections(), null);
    catalog.sections.forEach(this::section);
    catalog.taxonomies.stream()
        .filter(taxonomy -> !taxonomy.url().isEmpty())
        .forEach(this::taxonomy);
    if (!catalog.history.isEmpty()) {
      String folder = catalog.sections.containsKey("history") ? "/failure-history/" : "/history/";
      Entity front = front(url(folder), "Failure history", catalog.home);
      list(Page.Kind.HISTORY, front, catalog.history, longPageSize(), null);
    }
    if (catalog.entities.size() > SMALL_SITE && !catalog.sections.containsKey("a-z")) {
      byTitle();
    }
    notFound();
    for (Entity entity : catalog.entities) {
      add(new Page(Page.Kind.ENTITY, entity.url, entity, null, null));
    }
    return byFile.values();
  }

  /** The page that static hosts show for an address that does not exist. */
  private void notFound() {
    Entity entity = front(Urls.NOT_FOUND, "Page not found", catalog.home);
    if (entity.origin == Entity.Origin.GENERATED) {
      String text = "There is no page at this address.";
      String home = Escape.markup(catalog.settings.site().basePath() + "/");
      entity.body =
          new Body(
              "<p>" + text + " <a href=\"" + home + "\">Go to the front page</a>.</p>\n",
              text,
              "",
              false,
              List.of(),
              List.of());
    }
    add(new Page(Page.Kind.NOT_FOUND, Urls.NOT_FOUND, entity, null, null));
  }

  private void section(String name, Entity front) {
    boolean paged = html.pagedSections().isEmpty() || html.pagedSections().contains(name);
    List<Entity> members = listed(catalog.bySection.getOrDefault(name, List.of()));
    list(Page.Kind.SECTION, front, members, paged ? html.pageSize() : 0, null);
  }

  private Entity hub(Taxonomy taxonomy) {
    Entity hub = front(taxonomy.url(), taxonomy.title(), catalog.home);
    add(new Page(Page.Kind.HUB, hub.url, hub, null, new Page.Topic(taxonomy, taxonomy.terms())));
    return hub;
  }

  private void taxonomy(Taxonomy taxonomy) {
    Entity hub = hub(taxonomy);
    for (Taxonomy.Letter letter : taxonomy.letters()) {
      Entity front = front(letter.url(), taxonomy.title() + ": " + letter.name(), hub);
      Page.Topic topic = new Page.Topic(taxonomy, letter.terms());
      add(new Page(Page.Kind.LETTER, front.url, front, null, topic));
    }
    for (Term term : taxonomy.terms()) {
      Entity front = front(term, hub);
      Page.Topic topic = new Page.Topic(taxonomy, List.of(term));
      list(Page.Kind.TERM, front, term.members, pageSizeOutsideSections(), topic);
    }
  }

  /** Adds the A to Z pages, built as a taxonomy whose terms are the first letters of the titles. */
  private void byTitle() {
    Map<String, Term> letters = new TreeMap<>();
    for (Entity entity : listed(catalog.entities)) {
      letters.computeIfAbsent(TaxonomyPass.letterOf(entity.title), Term::new).members.add(entity);
    }
    List<Term> terms = List.copyOf(letters.values());
    Taxonomy all = new Taxonomy("a-z", "A to Z", url(A_TO_Z), html.listLayout(), terms, List.of());
    Entity hub = hub(all);
    for (Term letter : all.terms()) {
      letter.slug = TaxonomyPass.slugOfLetter(letter.name);
      letter.url = url(A_TO_Z + letter.slug + "/");
      letter.members.sort(SortPass.by("title", false));
      Entity front = front(letter, hub);
      Page.Topic topic = new Page.Topic(all, List.of(letter));
      list(Page.Kind.TERM, front, letter.members, longPageSize(), topic);
    }
  }

  /** Once {@code pagination.sections} names sections, no other list is paginated. */
  private int pageSizeOutsideSections() {
    return html.pagedSections().isEmpty() ? html.pageSize() : 0;
  }

  private int longPageSize() {
    return pageSizeOutsideSections() == 0 ? 0 : LONG_PAGE_SIZE;
  }

  /** A term's members are its children, which is how schemaflux's templates list them. */
  private Entity front(Term term, Entity hub) {
    Entity front = front(term.url, term.name, hub);
    if (front.origin == Entity.Origin.GENERATED) {
      front.slug = term.slug;
      front.children.addAll(term.members);
    }
    return front;
  }

  private Entity front(String url, String title, Entity parent) {
    Entity front = Entity.generated(url, title);
    front.parent = parent;
    return catalog.byFile.getOrDefault(Urls.fileOf(url), front);
  }

  private List<Entity> listed(List<Entity> entities) {
    return entities.stream().filter(catalog::isListed).toList();
  }

  private void list(
      Page.Kind kind, Entity front, List<Entity> items, int pageSize, Page.@Nullable Topic topic) {
    int size = pageSize == 0 ? Math.max(1, items.size()) : pageSize;
    int total = Math.max(1, (items.size() + size - 1) / size);
    String file = "/" + Urls.fileOf(front.url);
    String folder = file.substring(0, file.lastIndexOf('/') + 1);
    List<String> urls = new ArrayList<>(List.of("", front.url));
    for (int page = 2; page <= total; page++) {
      String place = folder + "page/" + page + "/";
      urls.add(url(catalog.byFile.containsKey(Urls.fileOf(place)) ? place + "list/" : place));
    }
    urls.add("");
    for (int page = 1; page <= total; page++) {
      List<Entity> shown = items.subList((page - 1) * size, Math.min(items.size(), page * size));
      Page.Pagination pagination =
          new Page.Pagination(
              page, total, size, items.size(), urls.get(page - 1), urls.get(page + 1), shown);
      add(new Page(kind, urls.get(page), front, pagination, topic));
    }
  }

  private String url(String folder) {
    return Urls.ofFolder(folder, catalog.settings.passes().urls());
  }

  private void add(Page page) {
    byFile.putIfAbsent(Urls.fileOf(page.url()), page);
  }
}
