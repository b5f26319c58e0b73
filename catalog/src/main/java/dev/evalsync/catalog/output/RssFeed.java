package dev.evalsync.catalog.output;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.Escape;
import java.time.OffsetDateTime;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An RSS 2.0 feed of one section's latest entities. */
final class RssFeed {
  /**
   * XML can't hold these even when escaped. They are dropped, so that readers show no placeholder.
   */
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\x00-\\x08\\x0B\\x0C\\x0E-\\x1F\\uFFFE\\uFFFF]");

  private RssFeed() {}

  static void write(Catalog catalog, FileSink sink) {
    Backends.Rss settings = catalog.settings().backends().rss();
    Settings.Site site = catalog.settings().site();
    StringBuilder feed =
        new StringBuilder(
            """
            <?xml version="1.0" encoding="UTF-8"?>
            <rss version="2.0" xmlns:content="http://purl.org/rss/1.0/modules/content/">
            <channel>
            """);
    feed.append(element("title", settings.title()))
        .append(element("link", settings.link().isEmpty() ? "/" : settings.link()))
        .append(element("description", settings.description()))
        .append(element("language", site.language()));
    catalog.entities().stream()
        .filter(
            entity -> settings.section().isEmpty() || entity.section().equals(settings.section()))
        .filter(entity -> !entity.draft() && !catalog.isFrontPage(entity))
        .sorted(Entity.LATEST_FIRST)
        .limit(settings.limit() == 0 ? Long.MAX_VALUE : settings.limit())
        .forEach(entity -> feed.append(item(entity, site)));
    sink.write(settings.file(), feed + "</channel>\n</rss>\n");
  }

  private static String item(Entity entity, Settings.Site site) {
    String url = site.url() + Urls.encode(entity.url());
    OffsetDateTime date = entity.date();
    String html =
        printable(entity.body().html())
            .replaceAll("(?<= href=\"| src=\")(?=/(?!/))", Matcher.quoteReplacement(site.origin()))
            .replace("]]>", "]]]]><![CDATA[>");
    // Feed readers take a description for HTML, so text is escaped once for them and once for XML.
    return "<item>\n"
        + element("title", entity.title())
        + element("link", url)
        + element("guid", url)
        + element("description", Escape.tags(entity.summary()))
        + (date == null
            ? ""
            : element("pubDate", Dates.format(date, "Mon, 02 Jan 2006 15:04:05 -0700")))
        + (html.isEmpty() ? "" : "<content:encoded><![CDATA[" + html + "]]></content:encoded>\n")
        + "</item>\n";
  }

  private static String element(String name, String text) {
    return "<" + name + ">" + Escape.markup(printable(text)) + "</" + name + ">\n";
  }

  private static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("");
  }
}
