package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNull;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Renders a model's pages. */
public final class Site {
  private static final List<String> ASSETS = List.of("evalsync.css", "evalsync.js", "evalsync.svg");

  private final Model model;
  private final Backends.Html settings;
  private final Context context;
  private final Templates templates;

  /** Throws when a template can't be compiled. */
  public Site(Model model, Consumer<String> notes) throws IOException {
    this.model = model;
    this.settings = model.settings().backends().html();
    this.context = new Context(model);
    this.templates = new Templates(settings, new Functions(model, context));
    Set<String> asked = new TreeSet<>(List.of(settings.defaultLayout()));
    model.entities().forEach(entity -> asked.add(Json.text(entity.setting("layout"))));
    asked.removeAll(List.of("", "base", "list", "entity", "example", "index"));
    asked.stream()
        .filter(layout -> !templates.has(layout))
        .forEach(
            layout ->
                notes.accept(
                    "There is no layout \""
                        + layout
                        + "\" in "
                        + settings.templates()
                        + ", so the default one is used."));
  }

  /** Starts to load Pebble, which takes a while, so that it is ready when the passes are done. */
  public static void prepare() {
    Thread loading = new Thread(Templates::loadPebble, "load-pebble");
    loading.setDaemon(true);
    loading.start();
  }

  /** Hands over each file's place and text, from several threads. */
  public void render(BiConsumer<String, String> files) {
    ASSETS.forEach(asset -> files.accept("assets/" + asset, Templates.builtIn(asset)));
    // Lists and entities differ in cost, so each thread takes the next page and not a half.
    AtomicInteger next = new AtomicInteger();
    List<Page> pages = model.pages();
    Queue<RuntimeException> failures = new ConcurrentLinkedQueue<>();
    IntStream.range(0, Runtime.getRuntime().availableProcessors())
        .parallel()
        .forEach(
            thread -> {
              try {
                for (int i = next.getAndIncrement();
                    i < pages.size() && failures.isEmpty();
                    i = next.getAndIncrement()) {
                  Page page = pages.get(i);
                  files.accept(
                      Urls.fileOf(page.url()),
                      templates.render(layout(page), context.of(page), page.url()));
                }
              } catch (RuntimeException e) {
                failures.add(e);
              }
            });
    if (!failures.isEmpty()) {
      throw failures.remove();
    }
  }

  private String layout(Page page) {
    List<String> choices = new ArrayList<>(List.of(Json.text(page.subject().setting("layout"))));
    choices.addAll(
        switch (page.kind()) {
          case ENTITY ->
              page.subject().example() == null ? List.of("entity") : List.of("example", "entity");
          case INDEX ->
              page.subject().origin() == Entity.Origin.GENERATED
                  ? List.of("index", settings.listLayout())
                  : List.of("index");
          case SECTION -> List.of(settings.listLayout());
          case TERM ->
              List.of(
                  requireNonNull(page.topic()).taxonomy().layout(),
                  "taxonomy_index",
                  settings.listLayout());
          case HUB -> List.of("hub");
          case LETTER -> List.of("letter");
          case HISTORY -> List.of("history");
        });
    choices.add(settings.defaultLayout());
    for (String choice : choices) {
      if (templates.has(choice)) {
        return choice;
      }
    }
    return "base";
  }
}
