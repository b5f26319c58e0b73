package dev.evalsync.catalog.output;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.Escape;
import java.time.OffsetDateTime;
import java.util.List;

/** {@code sitemap.xml}: the first page of everything that is published and not excluded. */
final class Sitemap {
  /** The protocol's limit for one file. */
  private static final int MOST_URLS = 50_000;

  private static final String HEAD = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  private static final String NAMESPACE =
      " xmlns=\"http://www.sitemaps.org/schemas/sitemap/0.9\">\n";

  private Sitemap() {}

  static void write(Catalog catalog, FileSink sink) {
    write(catalog, MOST_URLS, sink);
  }

  /** With more than {@code most} addresses, the file is an index of numbered ones. */
  static void write(Catalog catalog, int most, FileSink sink) {
    Backends.Sitemap settings = catalog.settings().backends().sitemap();
    String site = Escape.markup(catalog.settings().site().url());
    List<String> entries =
        catalog.pages().stream()
            .filter(page -> page.isFirst() && !page.subject().draft())
            .filter(page -> page.kind() != Page.Kind.NOT_FOUND)
            .filter(page -> !settings.exclude().matches(page.url()))
            .filter(page -> !page.subject().setting("sitemap").path("exclude").asBoolean())
            .map(page -> entry(site, page.subject(), settings))
            .toList();
    if (entries.size() <= most) {
      sink.write(settings.file(), urlSet(entries));
      return;
    }
    StringBuilder index = new StringBuilder(HEAD + "<sitemapindex" + NAMESPACE);
    for (int from = 0; from < entries.size(); from += most) {
      String file = settings.file().replaceFirst("(\\.xml)?$", "-" + (from / most + 1) + ".xml");
      sink.write(file, urlSet(entries.subList(from, Math.min(entries.size(), from + most))));
      index.append("<sitemap><loc>%s/%s</loc></sitemap>\n".formatted(site, Urls.encode(file)));
    }
    sink.write(settings.file(), index + "</sitemapindex>\n");
  }

  private static String urlSet(List<String> entries) {
    return HEAD + "<urlset" + NAMESPACE + String.join("", entries) + "</urlset>\n";
  }

  private static String entry(String site, Entity entity, Backends.Sitemap settings) {
    JsonNode own = entity.setting("sitemap");
    OffsetDateTime changed = entity.updated() == null ? entity.date() : entity.updated();
    String lastmod = changed == null ? "" : "<lastmod>" + changed.toLocalDate() + "</lastmod>";
    String asked = own.path("changefreq").asText();
    String frequency = Backends.FREQUENCIES.contains(asked) ? asked : settings.changefreq();
    double priority =
        own.path("priority").isNumber() ? own.path("priority").asDouble() : settings.priority();
    return ("<url><loc>" + site + Urls.encode(entity.url()) + "</loc>" + lastmod)
        + ("<changefreq>" + frequency + "</changefreq>")
        + ("<priority>" + Math.max(0, Math.min(1, priority)) + "</priority></url>\n");
  }
}
