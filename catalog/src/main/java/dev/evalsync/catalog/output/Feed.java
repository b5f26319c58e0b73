package dev.evalsync.catalog.output;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.catalog.site.Markup;
import java.time.OffsetDateTime;
import java.util.regex.Matcher;

/** An RSS 2.0 feed of one section's latest entities. */
final class Feed {
  private Feed() {}

  static void write(Model model, Sink sink) {
    Backends.Rss settings = model.settings().backends().rss();
    Settings.Site site = model.settings().site();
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
    model.entities().stream()
        .filter(
            entity -> settings.section().isEmpty() || entity.section().equals(settings.section()))
        .filter(entity -> !entity.draft() && !model.isFront(entity))
        .sorted(Entity.LATEST_FIRST)
        .limit(settings.limit() == 0 ? Long.MAX_VALUE : settings.limit())
        .forEach(entity -> feed.append(item(entity, site)));
    sink.write(settings.file(), feed + "</channel>\n</rss>\n");
  }

  private static String item(Entity entity, Settings.Site site) {
    String url = site.url() + Urls.encode(entity.url());
    OffsetDateTime date = entity.date();
    String html =
        Markup.printable(entity.body().html())
            .replaceAll("(?<= href=\"| src=\")(?=/(?!/))", Matcher.quoteReplacement(site.origin()))
            .replace("]]>", "]]]]><![CDATA[>");
    // Feed readers take a description for HTML, so text is escaped once for them and once for XML.
    return "<item>\n"
        + element("title", entity.title())
        + element("link", url)
        + element("guid", url)
        + element("description", Markup.escapeText(entity.summary()))
        + (date == null
            ? ""
            : element("pubDate", Dates.format(date, "Mon, 02 Jan 2006 15:04:05 -0700")))
        + (html.isEmpty() ? "" : "<content:encoded><![CDATA[" + html + "]]></content:encoded>\n")
        + "</item>\n";
  }

  private static String element(String name, String text) {
    return "<" + name + ">" + Markup.escape(Markup.printable(text)) + "</" + name + ">\n";
  }
}
