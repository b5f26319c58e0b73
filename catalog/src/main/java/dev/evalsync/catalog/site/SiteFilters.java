package dev.evalsync.catalog.site;

import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.MarkdownRenderer;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Slugifier;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.Texts;
import io.pebbletemplates.pebble.attributes.AttributeResolver;
import io.pebbletemplates.pebble.attributes.ResolvedAttribute;
import io.pebbletemplates.pebble.extension.AbstractExtension;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.extension.escaper.SafeString;
import io.pebbletemplates.pebble.tokenParser.CacheTokenParser;
import io.pebbletemplates.pebble.tokenParser.EmbedTokenParser;
import io.pebbletemplates.pebble.tokenParser.TokenParser;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Extends Pebble with the site's filters, and with access to the members of the catalog's objects.
 */
final class SiteFilters extends AbstractExtension {
  private static final List<ChronoUnit> UNITS =
      List.of(
          ChronoUnit.YEARS,
          ChronoUnit.MONTHS,
          ChronoUnit.DAYS,
          ChronoUnit.HOURS,
          ChronoUnit.MINUTES);

  private final Catalog catalog;
  private final TemplateContext context;
  private final OffsetDateTime now;
  private final Map<String, Filter> filters = new HashMap<>();

  SiteFilters(Catalog catalog, TemplateContext context) {
    this.catalog = catalog;
    this.context = context;
    this.now = catalog.now().atOffset(ZoneOffset.UTC);
    dates();
    texts();
    lists();
    addresses();
  }

  @Override
  public Map<String, Filter> getFilters() {
    return filters;
  }

  @Override
  public List<TokenParser> getTokenParsers() {
    return List.of(new EscapedTag(new CacheTokenParser()), new EscapedTag(new EmbedTokenParser()));
  }

  @Override
  public Map<String, Object> getGlobalVariables() {
    return Map.of("now", now);
  }

  @Override
  public List<AttributeResolver> getAttributeResolver() {
    return List.of(
        (instance, name, values, arguments, evaluation, file, line) -> {
          Object member =
              instance == null
                  ? TemplateContext.NOT_OURS
                  : context.member(instance, String.valueOf(name));
          return TemplateContext.NOT_OURS.equals(member) ? null : new ResolvedAttribute(member);
        });
  }

  private void add(String name, FilterCall.Implementation implementation) {
    filters.put(name, FilterCall.filter(implementation));
  }

  private void dates() {
    add("dateFormat", call -> call.date().map(date -> Dates.format(date, call.text(1))).orElse(""));
    add(
        "humanDate",
        call -> call.date().map(date -> Dates.format(date, "January 2, 2006")).orElse(""));
    add("iso8601", call -> call.date().map(date -> Dates.utc(date.toInstant())).orElse(""));
    add("relativeDate", call -> call.date().map(this::relative).orElse(""));
  }

  private void texts() {
    MarkdownRenderer markdown = new MarkdownRenderer(catalog.settings().passes().markdown());
    Slugifier slugifier = new Slugifier(catalog.settings().passes().slugs());
    add("truncate", call -> truncate(call.text(0), call.count(1)));
    add("slugify", call -> slugifier.name(call.text(0)));
    add("stripHTML", call -> stripHtml(call.text(0)));
    add("excerpt", call -> truncate(Texts.oneLine(stripHtml(call.text(0))), call.count(1)));
    add("markdownify", call -> new SafeString(markdown.html(call.text(0))));
  }

  private void lists() {
    add("limit", call -> call.list().subList(0, Math.min(call.count(1), call.list().size())));
    add(
        "offset",
        call ->
            call.list().subList(Math.min(call.count(1), call.list().size()), call.list().size()));
    add(
        "where",
        call ->
            call.list().stream()
                .filter(item -> matches(at(item, call.text(1)), call.text(2)))
                .toList());
    add(
        "pluck",
        call ->
            call.list().stream()
                .map(item -> at(item, call.text(1)))
                .filter(Objects::nonNull)
                .toList());
    add(
        "keys",
        call -> call.input() instanceof Map<?, ?> map ? List.copyOf(map.keySet()) : List.of());
    add(
        "sortBy",
        call -> {
          int sign = call.text(2).equals("desc") ? -1 : 1;
          List<Object> sorted = new ArrayList<>(call.list());
          sorted.sort((a, b) -> compare(at(a, call.text(1)), at(b, call.text(1)), sign));
          return sorted;
        });
  }

  private void addresses() {
    Settings.Site site = catalog.settings().site();
    add("absURL", call -> Seo.absolute(call.text(0), site));
    add(
        "relURL",
        call ->
            Urls.isWebAddress(call.text(0))
                ? call.text(0)
                : site.basePath() + Seo.rooted(call.text(0)));
    add("openGraph", call -> new SafeString(Seo.openGraph(page(call), site)));
    add("jsonLD", call -> new SafeString(Seo.jsonLd(page(call), site)));
  }

  private static Page page(FilterCall call) {
    if (call.input() instanceof Page page) {
      return page;
    }
    throw new IllegalArgumentException("This filter takes the page, as in {{ page | openGraph }}.");
  }

  private String relative(OffsetDateTime date) {
    for (ChronoUnit unit : UNITS) {
      long count = unit.between(date, now);
      if (count != 0) {
        String span =
            Texts.count(
                Math.abs(count), unit.name().toLowerCase(Locale.ROOT).replaceFirst("s$", ""));
        return count > 0 ? span + " ago" : "in " + span;
      }
    }
    return "just now";
  }

  private static String stripHtml(String html) {
    return html.replaceAll("(?is)<(script|style)\\b.*?</\\1>|<[^>]*>", "")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&quot;", "\"")
        .replace("&#39;", "'")
        .replace("&amp;", "&")
        .strip();
  }

  private static String truncate(String text, int length) {
    boolean fits = text.codePointCount(0, text.length()) <= length;
    return fits
        ? text
        : text.substring(0, text.offsetByCodePoints(0, length)).stripTrailing() + "…";
  }

  private @Nullable Object at(@Nullable Object item, String path) {
    Object value = item;
    for (String name : path.split("\\.")) {
      value =
          value == null
              ? null
              : value instanceof Map<?, ?> map ? map.get(name) : context.member(value, name);
    }
    return TemplateContext.NOT_OURS.equals(value) ? null : value;
  }

  private static boolean matches(@Nullable Object value, String wanted) {
    return value instanceof Collection<?> items
        ? items.stream().anyMatch(item -> matches(item, wanted))
        : Objects.toString(value, "").equals(wanted);
  }

  private static int compare(@Nullable Object a, @Nullable Object b, int sign) {
    if (a == null || b == null) {
      return Boolean.compare(a == null, b == null);
    }
    if (a instanceof Number x && b instanceof Number y) {
      return sign * Double.compare(x.doubleValue(), y.doubleValue());
    }
    if (a instanceof OffsetDateTime x && b instanceof OffsetDateTime y) {
      return sign * x.compareTo(y);
    }
    int kinds = Boolean.compare(b instanceof Number, a instanceof Number);
    return sign * (kinds != 0 ? kinds : a.toString().compareToIgnoreCase(b.toString()));
  }
}
