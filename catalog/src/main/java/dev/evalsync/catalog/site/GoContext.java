package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.catalog.gotemplate.Host;
import dev.evalsync.catalog.gotemplate.Position;
import dev.evalsync.catalog.gotemplate.Values;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Dates;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Taxonomy;
import dev.evalsync.catalog.model.Term;
import dev.evalsync.catalog.site.TemplateContext.Absent;
import dev.evalsync.catalog.site.TemplateContext.Alias;
import dev.evalsync.catalog.site.TemplateContext.Members;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The members that Go templates see. The dot of a layout is the page, which answers to both of
 * schemaflux's contexts: as the entity itself, and through {@code .Entity}.
 */
final class GoContext implements Host {
  /** On a page that is no list, {@code .Pagination} is false, and its members can still be read. */
  private static final Map<String, Object> NO_PAGINATION =
      Collections.unmodifiableMap(new HashMap<>());

  private static final Page.Pagination EMPTY_PAGINATION =
      new Page.Pagination(0, 0, 0, 0, "", "", List.of());

  private final TemplateContext context;
  private final TemplateWarnings warnings;
  private final List<Object> nav = new ArrayList<>();
  private final List<Alias> sections = new ArrayList<>();

  GoContext(Catalog catalog, TemplateContext context, TemplateWarnings warnings) {
    this.context = context;
    this.warnings = warnings;
    catalog.sections().forEach((name, front) -> sections.add(new Alias(front, name, false)));
    List<Entity> top = context.topOfMenu();
    nav.addAll(top);
    Entity home = catalog.home();
    if (home.origin() != Entity.Origin.GENERATED) {
      // The other entries are the home page's children, and a recursive menu must not repeat them.
      long lighter =
          top.stream()
              .filter(
                  entry ->
                      home.weight() != 0 && entry.weight() != 0 && entry.weight() < home.weight())
              .count();
      nav.add((int) lighter, new Alias(home, home.title(), true));
    }
  }

  /** The name that Pebble templates use for a member, such as {@code url} for {@code URL}. */
  static String pebbleName(String name) {
    return switch (name) {
      case "ID", "URL" -> name.toLowerCase(Locale.ROOT);
      case "BugURL" -> "bugUrl";
      case "BaseURL" -> "url";
      case "CanonicalURL" -> "canonical";
      case "Body" -> "content";
      case "Meta" -> "frontmatter";
      default -> Character.toLowerCase(name.charAt(0)) + name.substring(1);
    };
  }

  @Override
  public Object identity(Object value) {
    if (value instanceof Page page) {
      return page.subject();
    }
    return value instanceof Alias alias
        ? alias.entity()
        : value instanceof Menu.Item item ? item.entity() : value;
  }

  @Override
  public void warn(Position at, String message) {
    warnings.add(at.file(), at.line(), message);
  }

  @Override
  public @Nullable Object member(
      Object of, String name, List<@Nullable Object> arguments, Position at) {
    if (of instanceof OffsetDateTime time) {
      return time(time, name, arguments);
    }
    if (!arguments.isEmpty()) {
      throw new IllegalArgumentException("." + name + " is a field, so it takes no arguments.");
    }
    if (of instanceof Map<?, ?> map && !(of instanceof Members) && !isNoPagination(of)) {
      if (!map.containsKey(name) && !context.isWritten(name)) {
        warn(at, "Nothing has the key \"" + name + "\". Is it misspelt?");
      }
      return map.get(name);
    }
    Object value = field(isNoPagination(of) ? EMPTY_PAGINATION : of, name);
    if (value instanceof Absent) {
      String place = value == Absent.NOT_OURS ? "in " + Values.describe(of) : "here";
      throw new IllegalArgumentException(
          "There is no field ."
              + name
              + " "
              + place
              + ". docs/reference/templates.md lists the fields.");
    }
    return value;
  }

  @SuppressWarnings("ReferenceEquality") // Any other empty map is equal to it.
  private static boolean isNoPagination(Object value) {
    return value == NO_PAGINATION;
  }

  private @Nullable Object field(Object of, String name) {
    if (of instanceof Page page) {
      return page(page, name);
    } else if (of instanceof Page.Pagination pagination) {
      return pagination(pagination, name);
    } else if (of instanceof Entity || of instanceof Alias || of instanceof Menu.Item) {
      return entity(of, name);
    } else if (of instanceof Members members) {
      boolean isGraph = members.containsKey("nav");
      if (isGraph && (name.equals("Nav") || name.equals("Sections"))) {
        return name.equals("Nav") ? nav : sections;
      }
      return context.member(of, name.equals("Name") ? "title" : pebbleName(name));
    }
    return context.member(of, pebbleName(name));
  }

  private @Nullable Object page(Page page, String name) {
    return switch (name) {
      case "Entity" -> page;
      case "Pagination" -> requireNonNullElse(page.pagination(), NO_PAGINATION);
      case "Page", "TotalPages" ->
          pagination(requireNonNullElse(page.pagination(), EMPTY_PAGINATION), name);
      case "Entities" -> entities(page);
      case "Letter" -> page.kind() == Page.Kind.LETTER ? letter(page) : "";
      case "Taxonomy" ->
          page.topic() != null
              ? page.topic().taxonomy()
              : Stream.of("tags", "categories", "series")
                  .collect(Collectors.toMap(taxonomy -> taxonomy, page.subject()::terms));
      default -> entity(page, name);
    };
  }

  private @Nullable Object entities(Page page) {
    if (page.pagination() != null) {
      return context.member(page.pagination(), "items");
    }
    List<?> terms = (List<?>) requireNonNull(context.member(page, "terms"));
    return terms.stream().flatMap(term -> ((Term) term).members().stream()).distinct().toList();
  }

  private static String letter(Page page) {
    return requireNonNull(page.topic()).taxonomy().letters().stream()
        .filter(letter -> letter.url().equals(page.url()))
        .map(Taxonomy.Letter::name)
        .findFirst()
        .orElse("");
  }

  private @Nullable Object entity(Object of, String name) {
    return switch (name) {
      case "Site" -> context.site();
      case "Graph" -> context.graph();
      case "Date", "UpdatedAt" ->
          requireNonNullElse(context.member(of, pebbleName(name)), Values.ZERO_TIME);
      case "Rating" -> requireNonNullElse(context.member(of, "rating"), 0);
      case "Series", "Layout", "Image" ->
          requireNonNullElse(context.member(of, pebbleName(name)), "");
      default -> context.member(of, pebbleName(name));
    };
  }

  private @Nullable Object pagination(Page.Pagination pagination, String name) {
    return switch (name) {
      case "Prev", "PrevURL" -> pagination.prev();
      case "Next", "NextURL" -> pagination.next();
      case "HasPrev" -> !pagination.prev().isEmpty();
      case "HasNext" -> !pagination.next().isEmpty();
      case "CurrentPage" -> pagination.page();
      default -> context.member(pagination, pebbleName(name));
    };
  }

  private static Object time(OffsetDateTime time, String name, List<@Nullable Object> arguments) {
    Object argument = arguments.size() == 1 ? arguments.get(0) : null;
    if (name.equals("Format") && argument instanceof String layout) {
      return Dates.format(time, layout);
    }
    if (argument instanceof OffsetDateTime other
        && List.of("Before", "After", "Equal").contains(name)) {
      return name.equals("Before")
          ? time.isBefore(other)
          : name.equals("After") ? time.isAfter(other) : time.isEqual(other);
    }
    return switch (arguments.isEmpty() ? name : "") {
      case "IsZero" -> time.equals(Values.ZERO_TIME);
      case "Year" -> time.getYear();
      case "Month" -> Dates.format(time, "January");
      case "Day" -> time.getDayOfMonth();
      case "Weekday" -> Dates.format(time, "Monday");
      case "YearDay" -> time.getDayOfYear();
      case "Hour" -> time.getHour();
      case "Minute" -> time.getMinute();
      case "Second" -> time.getSecond();
      case "Unix" -> time.toEpochSecond();
      case "UTC" -> time.withOffsetSameInstant(ZoneOffset.UTC);
      default ->
          throw new IllegalArgumentException(
              "A date has no method ."
                  + name
                  + " that takes these arguments. Write, for example, .Format \"Jan 2, 2006\".");
    };
  }
}
