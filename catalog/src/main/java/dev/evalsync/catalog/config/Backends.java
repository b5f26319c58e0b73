package dev.evalsync.catalog.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What is written, and where.
 *
 * @param dataDir takes the JSON files
 * @param siteDir takes the pages and all that goes with them; usually the same folder
 */
public record Backends(
    Path dataDir, Path siteDir, Html html, Data json, Sitemap sitemap, Rss rss, Search search) {
  public static final List<String> NAMES = List.of("html", "json", "sitemap", "rss", "search");

  /** The keys of an entity in the JSON output, in the order in which they are written. */
  public static final List<String> ENTITY_FIELDS =
      List.of(
          "id",
          "slug",
          "url",
          "title",
          "section",
          "description",
          "date",
          "updated_at",
          "weight",
          "draft",
          "content",
          "rawContent",
          "tags",
          "categories",
          "series",
          "related",
          "backlinks",
          "parent",
          "children",
          "prev",
          "next",
          "frontmatter",
          "schema");

  /** The keys that are left out unless they are asked for. */
  public static final List<String> RARELY_WANTED = List.of("rawContent", "schema");

  public static final List<String> FREQUENCIES =
      List.of("weekly", "always", "hourly", "daily", "monthly", "yearly", "never");

  /**
   * {@code backends.html}, with {@code templates} and {@code static}.
   *
   * @param pageSize 0 for lists of one page
   * @param pagedSections empty for all
   */
  public record Html(
      boolean enabled,
      Path templates,
      String defaultLayout,
      String extension,
      int pageSize,
      List<String> pagedSections,
      String listLayout,
      Path staticDir,
      String staticPlace) {}

  /**
   * {@code backends.json}.
   *
   * @param bodyAsInput whether an entity with no {@code input} carries its body under that key
   */
  public record Data(
      boolean enabled,
      boolean combined,
      String combinedFile,
      boolean perEntity,
      boolean perSection,
      List<String> fields,
      boolean bodyAsInput) {}

  /** {@code backends.sitemap}. */
  public record Sitemap(
      boolean enabled, String file, String changefreq, double priority, Globs exclude) {}

  /** {@code backends.rss}. An empty section means all of them. */
  public record Rss(
      boolean enabled,
      String section,
      String file,
      String title,
      String description,
      String link,
      int limit) {}

  /** {@code backends.search}. */
  public record Search(boolean enabled, String file, List<String> fields) {}

  static Backends read(Keys root, Settings.Site site) {
    Keys all = blocks(root);
    Keys html = all.switchable("html");
    Keys sitemap = all.switchable("sitemap");
    Keys rss = all.switchable("rss");
    Keys search = all.switchable("search");
    Optional<Path> output = root.under("output").path("dir");
    Path siteDir = html.path("outputDir").or(() -> output).orElse(root.beside("_site"));
    Html pages = html(root, html);
    return new Backends(
        output.orElse(siteDir),
        siteDir,
        pages,
        json(all.switchable("json")),
        new Sitemap(
            sitemap.flag("enabled", pages.enabled()),
            sitemap.file("file", "sitemap.xml"),
            sitemap.oneOf("changefreq", FREQUENCIES.toArray(String[]::new)),
            sitemap.share("priority", 0.5),
            new Globs(sitemap.texts("exclude"))),
        new Rss(
            rss.flag("enabled", false),
            rss.text("section", "blog"),
            rss.file("file", "feed.xml"),
            rss.text("title", site.title()),
            rss.text("description", site.description()),
            rss.text("link", site.url()),
            rss.whole("limit", 20)),
        new Search(
            search.flag("enabled", false),
            search.file("file", "search.json"),
            search.texts("fields", "title", "description", "content", "tags", "url")));
  }

  /** The names of the back ends that are on. */
  public List<String> enabled() {
    List<Boolean> on =
        List.of(html.enabled(), json.enabled(), sitemap.enabled(), rss.enabled(), search.enabled());
    return NAMES.stream().filter(name -> on.get(NAMES.indexOf(name))).toList();
  }

  /** A plain list of names turns on exactly those. */
  private static Keys blocks(Keys root) {
    if (!root.has("backends") || root.value("backends").isObject()) {
      return root.under("backends");
    }
    ObjectNode blocks = Json.object();
    NAMES.forEach(name -> blocks.put(name, false));
    root.texts("backends").forEach(name -> blocks.put(name, true));
    return root.child("backends", blocks);
  }

  private static Html html(Keys root, Keys html) {
    Keys templates = html.under("templates");
    Keys pagination = html.under("pagination");
    Keys files = root.under("static");
    Path shared = root.under("templates").path("dir").orElse(root.beside("templates"));
    return new Html(
        html.flag("enabled", true),
        templates.path("dir").orElse(shared),
        templates.text("default", "base"),
        templates.text("extension", ".html"),
        pagination.whole("pageSize", 10),
        pagination.texts("sections"),
        pagination.text("pageLayout", "list"),
        files.path("dir").orElse(root.beside("static")),
        files.inside("outputDir", "static"));
  }

  private static Data json(Keys keys) {
    List<String> chosen = keys.texts("fields");
    List<String> exclude =
        chosen.isEmpty()
            ? keys.texts("exclude", RARELY_WANTED.toArray(String[]::new))
            : keys.texts("exclude");
    return new Data(
        keys.flag("enabled", false),
        keys.flag("combined", true),
        keys.file("combinedFile", "entities.json"),
        keys.flag("perEntity", false),
        keys.flag("perSection", false),
        (chosen.isEmpty() ? ENTITY_FIELDS : chosen)
            .stream().filter(field -> !exclude.contains(field)).toList(),
        !exclude.contains("input"));
  }
}
