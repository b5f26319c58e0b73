package dev.evalsync.catalog.config;

import static dev.evalsync.catalog.config.CatalogKeys.choice;
import static dev.evalsync.catalog.config.CatalogKeys.outputFile;
import static dev.evalsync.catalog.config.CatalogKeys.outputPath;
import static dev.evalsync.catalog.config.CatalogKeys.switchable;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The settings of the back ends: which files a build writes, and where.
 *
 * @param enabled the back ends that are on
 * @param dataDir takes the JSON files
 * @param siteDir takes the pages and all that goes with them; usually the same folder
 */
public record Backends(
    List<Kind> enabled,
    Path dataDir,
    Path siteDir,
    Html html,
    Data json,
    Sitemap sitemap,
    Rss rss,
    Search search) {
  /** The back ends, in the order in which they run. */
  public enum Kind {
    HTML,
    JSON,
    SITEMAP,
    RSS,
    SEARCH;

    /** The name in the configuration and in {@code --only}. */
    public String key() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The keys of an entity in the JSON output, in the order in which they are written. */
  public static final Set<String> ENTITY_FIELDS =
      Texts.words(
          """
          id slug url title section description date updated_at weight draft content rawContent
          tags categories series related backlinks parent children prev next frontmatter schema
          """);

  /** The keys that are left out unless they are asked for. */
  public static final List<String> OPT_IN_FIELDS = List.of("rawContent", "schema");

  public static final List<String> FREQUENCIES =
      List.of("weekly", "always", "hourly", "daily", "monthly", "yearly", "never");

  /**
   * {@code backends.html}, with {@code templates} and {@code static}.
   *
   * @param pageSize 0 for lists of one page
   * @param pagedSections empty for all
   */
  public record Html(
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
      boolean combined,
      String combinedFile,
      boolean perEntity,
      boolean perSection,
      List<String> fields,
      boolean bodyAsInput) {}

  /** {@code backends.sitemap}. */
  public record Sitemap(String file, String changefreq, double priority, Globs exclude) {}

  /** {@code backends.rss}. An empty section means all of them. */
  public record Rss(
      String section, String file, String title, String description, String link, int limit) {}

  /** {@code backends.search}. */
  public record Search(String file, List<String> fields) {}

  static Backends read(Section root, Settings.Site site) {
    Section all = blocks(root);
    Section html = switchable(all, "html");
    Section sitemap = switchable(all, "sitemap");
    Section rss = switchable(all, "rss");
    Section search = switchable(all, "search");
    Optional<Path> output = root.section("output").path("dir").map(Path::normalize);
    Path siteDir = html.path("outputDir").or(() -> output).orElse(root.beside("_site")).normalize();
    boolean pages = html.flag("enabled").orElse(true);
    List<Kind> enabled = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      boolean byDefault = pages && (kind == Kind.HTML || kind == Kind.SITEMAP);
      if (switchable(all, kind.key()).flag("enabled").orElse(byDefault)) {
        enabled.add(kind);
      }
    }
    List<String> searched = List.of("title", "description", "content", "tags", "url");
    return new Backends(
        enabled,
        output.orElse(siteDir),
        siteDir,
        html(root, html),
        json(switchable(all, "json")),
        new Sitemap(
            outputFile(sitemap, "file", "sitemap.xml"),
            choice(sitemap, "changefreq", FREQUENCIES.toArray(String[]::new)),
            sitemap.share("priority").orElse(0.5),
            new Globs(sitemap.commaList("exclude").orElse(List.of()))),
        new Rss(
            rss.text("section").orElse("blog"),
            outputFile(rss, "file", "feed.xml"),
            rss.text("title").orElse(site.title()),
            rss.text("description").orElse(site.description()),
            rss.text("link").orElse(site.url()),
            rss.count("limit").orElse(20)),
        new Search(
            outputFile(search, "file", "search.json"),
            search.commaList("fields").orElse(searched)));
  }

  public boolean isOn(Kind kind) {
    return enabled.contains(kind);
  }

  /** A plain list of names turns on exactly those. */
  private static Section blocks(Section root) {
    if (!root.has("backends") || root.raw("backends").isObject()) {
      return root.section("backends");
    }
    ObjectNode blocks = Json.object();
    Stream.of(Kind.values()).forEach(kind -> blocks.put(kind.key(), false));
    root.commaList("backends").orElse(List.of()).forEach(name -> blocks.put(name, true));
    return root.section("backends", blocks);
  }

  private static Html html(Section root, Section html) {
    Section templates = html.section("templates");
    Section pagination = html.section("pagination");
    Section files = root.section("static");
    Path shared = root.section("templates").path("dir").orElse(root.beside("templates"));
    return new Html(
        templates.path("dir").orElse(shared).normalize(),
        templates.text("default").orElse("base"),
        templates.text("extension").orElse(".html"),
        pagination.count("pageSize").orElse(10),
        pagination.commaList("sections").orElse(List.of()),
        pagination.text("pageLayout").orElse("list"),
        files.path("dir").orElse(root.beside("static")).normalize(),
        outputPath(files, "outputDir", "static"));
  }

  private static Data json(Section keys) {
    List<String> chosen = keys.commaList("fields").orElse(List.of());
    List<String> exclude =
        keys.commaList("exclude").orElse(chosen.isEmpty() ? OPT_IN_FIELDS : List.of());
    return new Data(
        keys.flag("combined").orElse(true),
        outputFile(keys, "combinedFile", "entities.json"),
        keys.flag("perEntity").orElse(false),
        keys.flag("perSection").orElse(false),
        (chosen.isEmpty() ? ENTITY_FIELDS : chosen)
            .stream().filter(field -> !exclude.contains(field)).toList(),
        !exclude.contains("input"));
  }
}
