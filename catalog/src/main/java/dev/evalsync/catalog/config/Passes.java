package dev.evalsync.catalog.config;

import static dev.evalsync.catalog.config.CatalogKeys.choice;
import static dev.evalsync.catalog.config.CatalogKeys.outputFile;
import static dev.evalsync.catalog.config.CatalogKeys.switchable;

import dev.evalsync.formats.config.Section;
import java.util.List;

/** The keys under {@code passes} that shape the model. */
public record Passes(
    Slugs slugs,
    Urls urls,
    Order order,
    MarkdownOptions markdown,
    List<TaxonomyOptions> taxonomies,
    Related related,
    Graph graph) {

  /** {@code passes.slugify}. */
  public record Slugs(String strategy, String separator) {}

  /** {@code passes.urlResolve}. */
  public record Urls(String strategy, boolean trailingSlash) {}

  /** {@code passes.sort}. */
  public record Order(String primary, String secondary, boolean descending) {}

  /** {@code passes.enrich.markdown}. */
  public record MarkdownOptions(
      List<String> extensions, boolean syntaxHighlight, boolean safeHtml) {}

  /**
   * One block under {@code passes.taxonomy}.
   *
   * @param layout empty when no pages are wanted
   */
  public record TaxonomyOptions(
      String name, boolean enabled, String urlPrefix, String layout, int minCount) {}

  /** {@code passes.relationships}. */
  public record Related(
      int topN, double minScore, double tags, double section, double links, double title) {}

  /** {@code passes.graph}. */
  public record Graph(
      boolean backlinks, boolean parentChild, boolean prevNext, String prevNextScope) {}

  static Passes read(Section passes) {
    Section urls = passes.section("urlResolve");
    Section sort = passes.section("sort");
    Section taxonomy = passes.section("taxonomy");
    Section graph = passes.section("graph");
    return new Passes(
        slugs(passes.section("slugify")),
        new Urls(
            choice(urls, "strategy", "clean", "pretty", "flat"),
            urls.flag("trailingSlash").orElse(true)),
        new Order(
            choice(sort, "primary", "weight", "date", "title"),
            choice(sort, "secondary", "date", "weight", "title"),
            choice(sort, "direction", "asc", "desc").equals("desc")),
        markdown(passes.section("enrich").section("markdown")),
        List.of(
            taxonomyOptions(taxonomy, "tags", true, "tag-list"),
            taxonomyOptions(taxonomy, "categories", false, "category-list"),
            taxonomyOptions(taxonomy, "series", false, "series-list")),
        related(passes.section("relationships")),
        new Graph(
            graph.flag("backlinks").orElse(true),
            graph.flag("parentChild").orElse(true),
            graph.flag("prevNext").orElse(true),
            choice(graph, "prevNextScope", "section", "global", "taxonomy")));
  }

  private static Slugs slugs(Section keys) {
    String separator = keys.text("separator").orElse("-");
    if (!separator.matches("[-_.~+]?")) {
      throw keys.error("separator", "must be one of - _ . ~ + or empty.");
    }
    return new Slugs(choice(keys, "strategy", "default", "preserve", "ascii"), separator);
  }

  private static MarkdownOptions markdown(Section keys) {
    String[] known = {"tables", "strikethrough", "autolink", "taskList", "footnotes"};
    List<String> extensions = keys.commaList("extensions").orElse(List.of(known));
    extensions.stream()
        .filter(name -> !List.of(known).contains(name))
        .forEach(name -> keys.warn("extensions", "names " + name + ", which is not supported."));
    return new MarkdownOptions(
        extensions, keys.flag("syntaxHighlight").orElse(true), keys.flag("safeHTML").orElse(false));
  }

  private static TaxonomyOptions taxonomyOptions(
      Section taxonomy, String name, boolean enabled, String layout) {
    Section keys = switchable(taxonomy, name);
    return new TaxonomyOptions(
        name,
        keys.flag("enabled").orElse(enabled),
        "/" + outputFile(keys, "urlPrefix", name) + "/",
        keys.text("layout").orElse(layout),
        keys.count("minCount").orElse(1));
  }

  private static Related related(Section keys) {
    // Once any weight is listed, those that are not listed count as 0.
    double unlisted = keys.raw("weights").isEmpty() ? 1 : 0;
    Section weights = keys.section("weights");
    return new Related(
        keys.count("topN").orElse(5),
        keys.number("minScore").orElse(0.1),
        weights.number("tagOverlap").orElse(0.5 * unlisted),
        weights.number("sectionMatch").orElse(0.2 * unlisted),
        weights.number("linkOverlap").orElse(0.2 * unlisted),
        weights.number("titleTokenOverlap").orElse(0.1 * unlisted));
  }
}
