package dev.evalsync.catalog.site;

import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.gotemplate.Trusted;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.MarkdownRenderer;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Slugifier;
import dev.evalsync.schemas.Texts;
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
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The functions that both template languages have. Pebble calls them filters. */
final class SiteFunctions {
  /** A function, and how many arguments it takes besides the piped value. */
  record Entry(int least, int most, Function<FunctionCall, @Nullable Object> implementation) {}

  private static final List<ChronoUnit> UNITS =
      List.of(
          ChronoUnit.YEARS,
          ChronoUnit.MONTHS,
          ChronoUnit.DAYS,
          ChronoUnit.HOURS,
          ChronoUnit.MINUTES);

  private static final Pattern FOOTNOTE =
      Pattern.compile("(?s)<(sup|section) class=\"footnote.*?</\\1>");
  private static final Pattern MARKUP = Pattern.compile("(?is)<(script|style)\\b.*?</\\1>|<[^>]*>");

  private final Catalog catalog;
  private final TemplateContext context;
  private final TemplateWarnings warnings;
  private final OffsetDateTime now;
  private final Map<String, Entry> functions = new HashMap<>();

  SiteFunctions(Catalog catalog, TemplateContext context, TemplateWarnings warnings) {
    this.warnings = warnings;
    this.catalog = catalog;
    this.context = context;
    this.now = catalog.now().atOffset(ZoneOffset.UTC);
    dates();
    texts();
    lists();
    addresses();
  }

  Map<String, Entry> all() {
    return functions;
  }

  OffsetDateTime now() {
    return now;
  }

  private void add(
      String name, int arguments, Function<FunctionCall, @Nullable Object> implementation) {
    functions.put(name, new Entry(arguments, arguments, implementation));
  }

  private void dates() {
    add("dateFormat", 1, call -> call.date(date -> Dates.format(date, call.text(1))));
    add("humanDate", 0, call -> call.date(date -> Dates.format(date, "January 2, 2006")));
    add("iso8601", 0, call -> call.date(date -> Dates.utc(date.toInstant())));
    add("relativeDate", 0, call -> call.date(this::relative));
  }

  private void texts() {
    MarkdownRenderer markdown = new MarkdownRenderer(catalog.settings().passes().markdown());
    Slugifier slugifier = new Slugifier(catalog.settings().passes().slugs());
    add("truncate", 1, call -> truncate(call.text(0), call.count(1)));
    add("slugify", 0, call -> slugifier.name(call.text(0)));
    add("stripHTML", 0, call -> stripHtml(call.text(0)));
    add(
        "excerpt",
        1,
        call ->
            truncate(
                Texts.oneLine(stripHtml(FOOTNOTE.matcher(call.text(0)).replaceAll(""))),
                call.count(1)));
    add("markdownify", 0, call -> Trusted.html(markdown.html(call.text(0))));
  }

  private void lists() {
    add("limit", 1, call -> call.list().stream().limit(call.count(1)).toList());
    add("offset", 1, call -> from(call.list(), call.count(1)));
    add(
        "where",
        2,
        call ->
            call.list().stream().filter(item -> matches(at(item, call), call.text(2))).toList());
    add(
        "pluck",
        1,
        call -> call.list().stream().map(item -> at(item, call)).filter(Objects::nonNull).toList());
    add(
        "keys",
        0,
        call -> call.input() instanceof Map<?, ?> map ? List.copyOf(map.keySet()) : List.of());
    functions.put("sortBy", new Entry(1, 2, this::sorted));
  }

  private List<?> sorted(FunctionCall call) {
    record Keyed(@Nullable Object key, @Nullable Object item) {}
    int sign = call.text(2).equalsIgnoreCase("desc") ? -1 : 1;
    return call.list().stream()
        .map(item -> new Keyed(at(item, call), item))
        .sorted((a, b) -> compare(a.key(), b.key(), sign))
        .map(Keyed::item)
        .toList();
  }

  private void addresses() {
    Settings.Site site = catalog.settings().site();
    add("absURL", 0, call -> Seo.absolute(call.text(0), site));
    add("relURL", 0, call -> Seo.relative(call.text(0), site));
    add("openGraph", 0, call -> Trusted.html(Seo.openGraph(page(call), site)));
    add("jsonLD", 0, call -> Trusted.html(Seo.jsonLd(page(call), site)));
  }

  private static List<?> from(List<?> items, int start) {
    return items.subList(Math.min(start, items.size()), items.size());
  }

  private static Page page(FunctionCall call) {
    if (call.input() instanceof Entity entity) {
      return new Page(Page.Kind.ENTITY, entity.url(), entity, null, null);
    }
    if (call.input() instanceof Page page) {
      return page;
    }
    throw new IllegalArgumentException(
        "This takes the page, as in {{ page | openGraph }} or {{ .Entity | openGraph }}.");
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
    return MARKUP
        .matcher(html)
        .replaceAll("")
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

  /**
   * The member of an item that the first argument names, as {@code parent.title} or {@code
   * Parent.Title}.
   */
  private @Nullable Object at(@Nullable Object item, FunctionCall call) {
    Object value = item;
    for (String name : call.text(1).split("\\.")) {
      if (value instanceof Map<?, ?> map) {
        value = map.get(name);
      } else if (value != null && !name.isEmpty()) {
        value = member(value, name);
      }
    }
    return value;
  }

  private @Nullable Object member(Object of, String name) {
    Object value = context.member(of, name);
    if (value == null || value instanceof TemplateContext.Absent) {
      value = context.member(of, GoContext.pebbleName(name));
    }
    if (value == TemplateContext.Absent.UNKNOWN) {
      warnings.add(
          "A list is filtered, sorted or plucked by \""
              + name
              + "\", which none of its items has.");
    }
    return value instanceof TemplateContext.Absent ? null : value;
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
