package dev.evalsync.catalog.config;

import java.util.List;

/** The keys under {@code passes} that shape the model. */
public record Passes(
    Slugs slugs,
    Urls urls,
    Order order,
    Markup markup,
    List<Grouping> taxonomies,
    Related related,
    Graph graph) {

  /** {@code passes.slugify}. */
  public record Slugs(String strategy, String separator) {}

  /** {@code passes.urlResolve}. */
  public record Urls(String strategy, boolean trailingSlash) {}

  /** {@code passes.sort}. */
  public record Order(String primary, String secondary, boolean descending) {}

  /** {@code passes.enrich.markdown}. */
  public record Markup(List<String> extensions, boolean syntaxHighlight, boolean safeHtml) {}

  /**
   * One block under {@code passes.taxonomy}.
   *
   * @param layout empty when no pages are wanted
   */
  public record Grouping(
      String name, boolean enabled, String urlPrefix, String layout, int minCount) {}

  /** {@code passes.relationships}. */
  public record Related(
      int topN, double minScore, double tags, double section, double links, double title) {}

  /** {@code passes.graph}. */
  public record Graph(
      boolean backlinks, boolean parentChild, boolean prevNext, String prevNextScope) {}

  static Passes read(Keys passes) {
    Keys urls = passes.under("urlResolve");
    Keys sort = passes.under("sort");
    Keys taxonomy = passes.under("taxonomy");
    Keys graph = passes.under("graph");
    return new Passes(
        slugs(passes.under("slugify")),
        new Urls(
            urls.oneOf("strategy", "clean", "pretty", "flat"), urls.flag("trailingSlash", true)),
        new Order(
            sort.oneOf("primary", "weight", "date", "title"),
            sort.oneOf("secondary", "date", "weight", "title"),
            sort.oneOf("direction", "asc", "desc").equals("desc")),
        markup(passes.under("enrich").under("markdown")),
        List.of(
            grouping(taxonomy, "tags", true, "tag-list"),
            grouping(taxonomy, "categories", false, "category-list"),
            grouping(taxonomy, "series", false, "series-list")),
        related(passes.under("relationships")),
        new Graph(
            graph.flag("backlinks", true),
            graph.flag("parentChild", true),
            graph.flag("prevNext", true),
            graph.oneOf("prevNextScope", "section", "global", "taxonomy")));
  }

  private static Slugs slugs(Keys keys) {
    String separator = keys.text("separator", "-");
    if (!separator.matches("[-_.~+]?")) {
      throw keys.error("separator", "must be one of - _ . ~ + or empty.");
    }
    return new Slugs(keys.oneOf("strategy", "default", "preserve", "ascii"), separator);
  }

  private static Markup markup(Keys keys) {
    String[] known = {"tables", "strikethrough", "autolink", "taskList"};
    List<String> extensions = keys.texts("extensions", known);
    extensions.stream()
        .filter(name -> !List.of(known).contains(name))
        .forEach(name -> keys.warn("extensions", "names " + name + ", which is not supported."));
    return new Markup(extensions, keys.flag("syntaxHighlight", true), keys.flag("safeHTML", false));
  }

  private static Grouping grouping(Keys taxonomy, String name, boolean enabled, String layout) {
    Keys keys = taxonomy.switchable(name);
    return new Grouping(
        name,
        keys.flag("enabled", enabled),
        "/" + keys.file("urlPrefix", name) + "/",
        keys.text("layout", layout),
        keys.whole("minCount", 1));
  }

  private static Related related(Keys keys) {
    // Whoever lists weights lists all that are to count.
    double unlisted = keys.value("weights").isEmpty() ? 1 : 0;
    Keys weights = keys.under("weights");
    return new Related(
        keys.whole("topN", 5),
        keys.number("minScore", 0.1),
        weights.number("tagOverlap", 0.5 * unlisted),
        weights.number("sectionMatch", 0.2 * unlisted),
        weights.number("linkOverlap", 0.2 * unlisted),
        weights.number("titleTokenOverlap", 0.1 * unlisted));
  }
}
