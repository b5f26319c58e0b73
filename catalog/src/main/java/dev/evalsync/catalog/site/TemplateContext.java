package dev.evalsync.catalog.site;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Backends.Kind;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.gotemplate.Trusted;
import dev.evalsync.catalog.model.Body;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Passage;
import dev.evalsync.catalog.model.Taxonomy;
import dev.evalsync.catalog.model.Term;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import io.pebbletemplates.pebble.extension.escaper.SafeString;
import java.math.BigDecimal;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives templates their variables, and resolves members such as {@code entity.title}. */
final class TemplateContext {
  /** Why {@link #member} has no value to give. */
  enum Absent {
    /** The object is not part of the catalog. */
    NOT_OURS,
    /** No object of its kind has the member, and no page has a key of that name. */
    UNKNOWN
  }

  /** An entity that prints as other text, and perhaps hides its children from a recursive menu. */
  record Alias(Entity entity, String text, boolean childless) {
    @Override
    public String toString() {
      return text;
    }
  }

  /** A map whose keys are fixed, so that any other is a mistake. */
  static final class Members extends HashMap<String, Object> {
    private static final long serialVersionUID = 1L;
  }

  /** The keys that a user wrote in one entity, which differ from one entity to the next. */
  static final class Keys extends LinkedHashMap<String, @Nullable Object> {
    private static final long serialVersionUID = 1L;
  }

  /** What shows that a template prints a list: it reads the items, or the children of its page. */
  enum Read {
    ITEMS,
    CHILDREN
  }

  /** A second name for the page, since a loop may hide {@code page} from a Go partial. */
  static final String PAGE = "_page";

  private static final int WORDS_A_MINUTE = 200;

  /** Keys that a theme may ask for although no page of this site has them. */
  private static final Set<String> OPTIONAL_KEYS =
      Texts.words(
          """
          author canonical image layout noindex permalink rating category difficulty min_score dataset_split
          expected_behavior evaluation_criteria failure_mode bug_reference original_run
          """);

  private final Settings settings;
  private final Menu menu;
  private final Members site = new Members();
  private final Members graph = new Members();

  private final Set<String> writtenKeys = new HashSet<>();
  private @Nullable Set<Read> reads;

  TemplateContext(Catalog catalog) {
    for (Entity entity : catalog.entities()) {
      addKeys(entity.file().frontmatter());
      if (entity.example() != null) {
        addKeys(entity.example().metadata());
      }
    }
    this.settings = catalog.settings();
    this.menu = new Menu(catalog);
    Settings.Site about = settings.site();
    Backends backends = settings.backends();
    site.put("title", about.title());
    site.put("url", about.url());
    site.put("description", about.description());
    site.put("author", about.author());
    site.put("language", about.language());
    site.put("root", href("/"));
    site.put("highlight", settings.passes().markdown().syntaxHighlight());
    site.put("search", backends.isOn(Kind.SEARCH) ? href("/" + backends.search().file()) : "");
    site.put("feed", backends.isOn(Kind.RSS) ? href("/" + backends.rss().file()) : "");
    Map<String, List<Entity>> byTag = new LinkedHashMap<>();
    List<Term> tags =
        catalog.taxonomies().stream()
            .filter(one -> one.name().equals("tags"))
            .flatMap(one -> one.terms().stream())
            .toList();
    tags.forEach(tag -> byTag.put(tag.slug(), tag.members()));
    graph.put("entities", catalog.entities());
    graph.put("totalCount", catalog.entities().size());
    graph.put("bySection", catalog.bySection());
    graph.put("byTag", byTag);
    graph.put("tags", tags);
    graph.put("taxonomies", catalog.taxonomies());
    graph.put("sections", List.copyOf(catalog.sections().values()));
    graph.put("home", catalog.home());
    graph.put("nav", menu.top());
    graph.put("history", catalog.history());
    Set<Page.Kind> indexKinds = Set.of(Page.Kind.HUB, Page.Kind.HISTORY);
    Stream<Page> indexes =
        catalog.pages().stream().filter(page -> page.isFirst() && indexKinds.contains(page.kind()));
    graph.put("indexes", indexes.map(Page::subject).toList());
  }

  private void addKeys(JsonNode value) {
    value.fieldNames().forEachRemaining(writtenKeys::add);
    value.forEach(this::addKeys);
  }

  /** Whether any page has a key of this name, at any depth, or may well have. */
  boolean isWritten(String key) {
    return writtenKeys.contains(key) || OPTIONAL_KEYS.contains(key);
  }

  List<Entity> topOfMenu() {
    return menu.top();
  }

  Map<String, Object> site() {
    return site;
  }

  Map<String, Object> graph() {
    return graph;
  }

  /** What a template reads while it renders. Nothing else may be rendering meanwhile. */
  Set<Read> readBy(Runnable rendering) {
    Set<Read> found = EnumSet.noneOf(Read.class);
    reads = found;
    try {
      rendering.run();
    } finally {
      reads = null;
    }
    return found;
  }

  private <T> T read(Read kind, T value) {
    if (reads != null) {
      reads.add(kind);
    }
    return value;
  }

  /** The variables of a Pebble template. */
  Map<String, Object> of(Page page) {
    Map<String, Object> variables = new HashMap<>();
    variables.put("page", page);
    variables.put("entity", page.subject());
    variables.put("title", page.subject().title());
    variables.put("content", new SafeString(page.content()));
    variables.put(PAGE, page);
    variables.put("site", site);
    variables.put("graph", graph);
    if (page.pagination() != null) {
      variables.put("pagination", page.pagination());
    }
    return variables;
  }

  /** A URL from the site's root, as a link must write it. */
  String href(String url) {
    return url.isEmpty() ? "" : settings.site().basePath() + Urls.encode(url);
  }

  /** The value of a member, which may be null, or else an {@link Absent}. */
  @Nullable Object member(Object of, String name) {
    if (of instanceof Entity entity) {
      return entity(entity, name);
    } else if (of instanceof Alias alias) {
      return alias.childless() && name.equals("children")
          ? List.of()
          : entity(alias.entity(), name);
    } else if (of instanceof Menu.Item item) {
      return switch (name) {
        case "depth" -> item.depth();
        case "current" -> item.current();
        case "open" -> item.open();
        default -> entity(item.entity(), name);
      };
    } else if (of instanceof Page page) {
      return page(page, name);
    } else if (of instanceof Term term) {
      return term(term, name);
    } else if (of instanceof Example row) {
      return example(row, name);
    } else if (of instanceof Page.Pagination pagination) {
      return pagination(pagination, name);
    } else if (of instanceof Passage passage) {
      return name.equals("label")
          ? passage.label()
          : name.equals("text") ? passage.text() : Absent.UNKNOWN;
    } else if (of instanceof Taxonomy taxonomy) {
      return taxonomy(taxonomy, name);
    } else if (of instanceof Taxonomy.Letter letter) {
      return taxonomy(
          new Taxonomy(letter.name(), letter.name(), letter.url(), "", letter.terms(), List.of()),
          name);
    } else if (of instanceof Body.Anchor heading) {
      return Map.<String, Object>of(
              "level", heading.level(), "id", heading.id(), "text", heading.text())
          .getOrDefault(name, Absent.UNKNOWN);
    } else if (of instanceof Keys keys) {
      return isWritten(name) ? keys.get(name) : Absent.UNKNOWN;
    } else if (of instanceof Members members) {
      return members.getOrDefault(name, Absent.UNKNOWN);
    }
    return Absent.NOT_OURS;
  }

  private Object taxonomy(Taxonomy taxonomy, String name) {
    return switch (name) {
      case "name" -> taxonomy.name();
      case "title" -> taxonomy.title();
      case "url" -> taxonomy.url();
      case "href" -> href(taxonomy.url());
      case "layout" -> taxonomy.layout();
      case "terms" -> taxonomy.terms();
      case "letters" -> taxonomy.letters();
      default -> Absent.UNKNOWN;
    };
  }

  private @Nullable Object page(Page page, String name) {
    Page.Topic topic = page.topic();
    return switch (name) {
      case "kind" -> page.kind().name().toLowerCase(Locale.ROOT);
      case "url" -> page.url();
      case "href" -> href(page.url());
      case "canonical" -> Seo.canonical(page, settings.site());
      case "menu" -> menu.beside(page.subject());
      case "taxonomy" -> topic == null ? null : topic.taxonomy();
      case "content" -> Trusted.html(page.content());
      case "children" -> read(Read.CHILDREN, page.subject().children());
      case "terms" ->
          topic == null
              ? List.of()
              : page.pagination() == null ? read(Read.ITEMS, topic.terms()) : topic.terms();
      case "term" -> topic == null || page.kind() != Page.Kind.TERM ? null : topic.terms().get(0);
      default -> entity(page.subject(), name);
    };
  }

  private @Nullable Object entity(Entity entity, String name) {
    return switch (name) {
      case "id" -> entity.id();
      case "slug" -> entity.slug();
      case "url" -> entity.url();
      case "href" -> href(entity.url());
      case "title" -> entity.title();
      case "description" -> entity.description();
      case "summary" -> entity.summary();
      case "content" -> Trusted.html(entity.body().html());
      case "rawContent" -> entity.file().markdown();
      case "opensWithTitle" -> entity.body().opensWithHeading();
      case "outline" -> entity.body().outline();
      case "bodyIsInput" -> entity.bodyIsInput();
      case "readingTime" -> readingMinutes(entity.body().text());
      case "date" -> entity.date();
      case "updatedAt" -> entity.updated();
      case "weight" -> entity.weight();
      case "draft" -> entity.draft();
      case "section" -> entity.section();
      case "depth" -> (int) entity.id().chars().filter(c -> c == '/').count();
      case "tags", "categories" -> entity.terms(name);
      case "series" -> entity.terms(name).isEmpty() ? null : entity.terms(name).get(0);
      case "related" -> entity.related();
      case "backlinks" -> entity.backlinks();
      case "parent" -> entity.parent();
      case "ancestors" -> entity.ancestors();
      case "children" -> entity.children();
      case "count" -> entity.children().size();
      case "prev" -> entity.prev();
      case "next" -> entity.next();
      case "example" -> entity.example();
      case "frontmatter" -> plain(entity.file().frontmatter());
      default -> isWritten(name) ? plain(entity.field(name)) : Absent.UNKNOWN;
    };
  }

  private static int readingMinutes(String text) {
    return 1 + Math.max(0, new StringTokenizer(text).countTokens() - 1) / WORDS_A_MINUTE;
  }

  private @Nullable Object term(Term term, String name) {
    return switch (name) {
      case "name", "title" -> term.name();
      case "slug" -> term.slug();
      case "url" -> term.url();
      case "href" -> href(term.url());
      case "count" -> term.members().size();
      case "entities" -> term.members();
      default -> Absent.UNKNOWN;
    };
  }

  private @Nullable Object example(Example row, String name) {
    return switch (name) {
      case "input" -> Passage.of(row.inputs());
      case "reference" -> Passage.of(row.reference());
      case "note" -> row.note().orElse("");
      case "grader" -> row.grader();
      case "bugUrl" ->
          row.metadataText(Example.BUG_REFERENCE)
              .map(String::strip)
              .filter(Urls::isWebAddress)
              .orElse("");
      case "inputs" -> plain(row.inputs());
      case "outputs" -> plain(row.outputs());
      case "metadata" -> plain(row.metadata());
      default -> isWritten(name) ? row.metadataText(name).orElse("") : Absent.UNKNOWN;
    };
  }

  private @Nullable Object pagination(Page.Pagination pagination, String name) {
    return switch (name) {
      case "page" -> pagination.page();
      case "totalPages" -> pagination.totalPages();
      case "pageSize" -> pagination.pageSize();
      case "totalItems" -> pagination.totalItems();
      case "prev" -> href(pagination.prev());
      case "next" -> href(pagination.next());
      case "items" -> read(Read.ITEMS, pagination.items());
      default -> Absent.UNKNOWN;
    };
  }

  private static @Nullable Object plain(JsonNode value) {
    if (value.isObject()) {
      Keys map = new Keys();
      value.properties().forEach(field -> map.put(field.getKey(), plain(field.getValue())));
      return map;
    }
    if (value.isArray()) {
      return value.valueStream().<@Nullable Object>map(TemplateContext::plain).toList();
    }
    if (value.isNumber()) {
      return value.asText().matches("-?\\d{1,18}")
          ? Long.valueOf(value.asText())
          : new BigDecimal(value.asText());
    }
    return value.isBoolean() ? Boolean.valueOf(value.booleanValue()) : value.textValue();
  }
}
