package dev.evalsync.catalog.site;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.json.Json;
import java.time.OffsetDateTime;
import org.jspecify.annotations.Nullable;

/** What a page tells search engines and link previews. */
final class Seo {
  private Seo() {}

  static String canonical(Page page, Settings.Site site) {
    String chosen = page.isFirst() ? Json.text(page.subject().setting("canonical")) : "";
    return absolute(
        Urls.isWebAddress(chosen) || chosen.startsWith("/") ? chosen : page.url(), site);
  }

  static String absolute(String url, Settings.Site site) {
    return Urls.isWebAddress(url) ? url : site.url() + rooted(url);
  }

  static String relative(String url, Settings.Site site) {
    return Urls.isWebAddress(url) ? url : site.basePath() + rooted(url);
  }

  /** The path from the root, encoded unless it is so already or has a query or a fragment. */
  private static String rooted(String url) {
    String path = url.startsWith("/") ? url : "/" + url;
    return path.contains("?") || path.contains("#") || path.contains("%")
        ? path
        : Urls.encode(path);
  }

  static String openGraph(Page page, Settings.Site site) {
    String image = image(page, site);
    return meta("property", "og:type", page.kind() == Page.Kind.ENTITY ? "article" : "website")
        + meta("property", "og:title", page.subject().title())
        + meta("property", "og:description", description(page, site))
        + meta("property", "og:url", canonical(page, site))
        + meta("property", "og:site_name", site.title())
        + meta("property", "og:image", image)
        + meta("name", "twitter:card", image.isEmpty() ? "summary" : "summary_large_image");
  }

  static String jsonLd(Page page, Settings.Site site) {
    Entity entity = page.subject();
    boolean article = page.kind() == Page.Kind.ENTITY;
    String listType = page.kind() == Page.Kind.INDEX ? "WebSite" : "CollectionPage";
    ObjectNode data =
        Json.object()
            .put("@context", "https://schema.org")
            .put("@type", article ? "Article" : listType)
            .put("name", entity.title())
            .put("url", canonical(page, site));
    put(data, "description", description(page, site));
    put(data, "image", image(page, site));
    if (article) {
      data.put("headline", entity.title());
      put(data, "datePublished", date(entity.date()));
      put(data, "dateModified", date(entity.updated()));
      String author =
          entity.field("author").isTextual() ? entity.field("author").asText() : site.author();
      if (!author.isEmpty()) {
        data.putObject("author").put("@type", "Person").put("name", author);
      }
      if (!site.title().isEmpty()) {
        data.putObject("publisher").put("@type", "Organization").put("name", site.title());
      }
    }
    // With no angle bracket left, no text can close the script element.
    String json = Json.write(data).replace("<", "\\u003c").replace(">", "\\u003e");
    return "<script type=\"application/ld+json\">" + json + "</script>\n";
  }

  private static String description(Page page, Settings.Site site) {
    return page.subject().summary().isEmpty() ? site.description() : page.subject().summary();
  }

  private static String image(Page page, Settings.Site site) {
    String image = Json.text(page.subject().setting("image"));
    return image.isEmpty() ? "" : absolute(image, site);
  }

  private static String date(@Nullable OffsetDateTime date) {
    return date == null ? "" : Dates.utc(date.toInstant());
  }

  private static void put(ObjectNode data, String key, String value) {
    if (!value.isEmpty()) {
      data.put(key, value);
    }
  }

  private static String meta(String kind, String name, String content) {
    return content.isEmpty()
        ? ""
        : "<meta " + kind + "=\"" + name + "\" content=\"" + Escape.markup(content) + "\">\n";
  }
}
