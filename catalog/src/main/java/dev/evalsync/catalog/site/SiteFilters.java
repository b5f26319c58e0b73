package dev.evalsync.catalog.site;

import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.MarkdownRenderer;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Slugifier;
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
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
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

  private void add(String name, Function<FilterCall, @Nullable Object> implementation) {
    filters.put(name, FilterCall.filter(implementation));
  }

  private void dates() {
    add("dateFormat", call -> call.date(date -> Dates.format(date, call.text(1))));
    add("humanDate", call -> call.date(date -> Dates.format(date, "January 2, 2006")));
    add("iso8601", call -> call.date(date -> Dates.utc(date.toInstant())));
    add("relativeDate", call -> call.date(this::relative));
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
    add("limit", call -> call.list().stream().limit(call.count(1)).toList());
    add("offset", call -> from(call.list(), call.count(1)));
    add(
        "where",
        call ->
            call.list().stream().filter(item -> matches(at(item, call), call.text(2))).toList());
    add(
        "pluck",
        call -> call.list().stream().map(item -> at(item, call)).filter(Objects::nonNull).toList());
    add(
        "keys",
        call -> call.input() instanceof Map<?, ?> map ? List.copyOf(map.keySet()) : List.of());
    add(
        "sortBy",
        call -> {
          int sign = call.text(2).equals("desc") ? -1 : 1;
          return call.list().stream()
              .sorted((a, b) -> compare(at(a, call), at(b, call), sign))
              .toList();
        });
  }

  private void addresses() {
    Settings.Site site = catalog.settings().site();
    add("absURL", call -> Seo.absolute(call.text(0), site));
    add("relURL", call -> Seo.relative(call.text(0), site));
    add("openGraph", call -> new SafeString(Seo.openGraph(page(call), site)));
    add("jsonLD", call -> new SafeString(Seo.jsonLd(page(call), site)));
  }

  private static List<?> from(List<?> items, int start) {
    return items.subList(Math.min(start, items.size()), items.size());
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
        String noun = unit.name().toLowerCase(Locale.ROOT).replaceFirst("s$", "");
        String span = Texts.count(Math.abs(count), noun);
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

  /** The member of an item that the filter's first argument names, such as {@code parent.title}. */
  private @Nullable Object at(@Nullable Object item, FilterCall call) {
    Object value = item;
    for (String name : call.text(1).split("\\.")) {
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
