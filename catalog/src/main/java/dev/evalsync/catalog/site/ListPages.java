package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNull;

import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Term;
import dev.evalsync.catalog.site.TemplateContext.Read;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.InvalidInputException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Makes sure that a list shows its items, whatever layout it gets. A user's layout may know nothing
 * of lists, so the first page of each is rendered on trial, to see what the layout reads.
 */
final class ListPages {
  /** A page, and the layout to render it with. */
  record Planned(Page page, String layout) {}

  private final SiteTemplates templates;
  private final TemplateContext context;
  private final TemplateWarnings warnings;

  ListPages(SiteTemplates templates, TemplateContext context, TemplateWarnings warnings) {
    this.templates = templates;
    this.context = context;
    this.warnings = warnings;
  }

  /**
   * @param pages all pages of one list, or the one page of a hub
   * @param general whether the layout is the default one, and not one written for such a list
   */
  List<Planned> plan(List<Page> pages, String layout, boolean general) {
    Page first = pages.get(0);
    Page filled = withListing(first);
    StringBuilder html = new StringBuilder();
    Set<Read> reads;
    try {
      reads = context.readBy(() -> html.append(templates.render(layout, filled)));
    } catch (InvalidInputException e) {
      if (!general
          || !templates.has(layout)
          || first.subject().origin() != Entity.Origin.GENERATED) {
        throw e;
      }
      warnings.add(e.getMessage() + ". That page gets the built-in layout.");
      return with(pages, Theme.PREFIX + "base");
    }
    if (reads.contains(Read.ITEMS) || first.kind() == Page.Kind.NOT_FOUND) {
      return with(pages, layout);
    }
    boolean ownHomePage =
        first.kind() == Page.Kind.INDEX && first.subject().origin() != Entity.Origin.GENERATED;
    if (!general
        || ownHomePage
        || (reads.contains(Read.CHILDREN) && !first.subject().children().isEmpty())) {
      // Further pages would only repeat this one.
      return with(List.of(onOnePage(pages)), layout);
    }
    return html.indexOf(filled.listing()) >= 0
        ? with(pages.stream().map(this::withListing).toList(), layout)
        : with(pages, Theme.PREFIX + "base");
  }

  static List<Planned> with(List<Page> pages, String layout) {
    return pages.stream().map(page -> new Planned(page, layout)).toList();
  }

  private static Page onOnePage(List<Page> pages) {
    Page first = pages.get(0);
    if (pages.size() == 1) {
      return first;
    }
    List<Entity> items =
        pages.stream().flatMap(page -> requireNonNull(page.pagination()).items().stream()).toList();
    return new Page(
        first.kind(),
        first.url(),
        first.subject(),
        new Page.Pagination(1, 1, items.size(), items.size(), "", "", items),
        first.topic());
  }

  private Page withListing(Page page) {
    Page.Pagination pagination = page.pagination();
    List<String> items;
    String pager = "";
    if (pagination != null) {
      items = pagination.items().stream().map(item -> link("", item.url(), item.title())).toList();
      pager =
          (link(" rel=\"prev\"", pagination.prev(), "Previous")
                  + " "
                  + link(" rel=\"next\"", pagination.next(), "Next"))
              .strip();
    } else {
      List<Term> terms = page.topic() == null ? List.of() : page.topic().terms();
      items =
          terms.stream()
              .map(term -> link("", term.url(), term.name()) + " (" + term.members().size() + ")")
              .toList();
    }
    return page.withListing(
        items.stream()
                .map(item -> "<li>" + item + "</li>\n")
                .collect(Collectors.joining("", "<ul class=\"listing\">\n", "</ul>\n"))
            + (pager.isEmpty()
                ? ""
                : "<nav class=\"pager\" aria-label=\"Pages\">" + pager + "</nav>\n"));
  }

  private String link(String attributes, String url, String text) {
    return url.isEmpty()
        ? ""
        : "<a"
            + attributes
            + " href=\""
            + Escape.markup(context.href(url))
            + "\">"
            + Escape.markup(text)
            + "</a>";
  }
}
