package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNull;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.gotemplate.Callee;
import dev.evalsync.catalog.gotemplate.Callee.Definition;
import dev.evalsync.catalog.gotemplate.GoTemplate;
import dev.evalsync.catalog.gotemplate.TemplateFile;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.schemas.InvalidInputException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The user's Go templates. As in Go, every {@code define} is visible everywhere. But a layout's own
 * come first while it renders, so several layouts can each fill one block of a shared frame.
 */
final class GoTemplates {
  private final Backends.Html settings;
  private final Set<String> layouts;
  private final GoContext context;
  private final Function<String, Optional<Callee>> others;
  private final Map<String, TemplateFile> files = new TreeMap<>();
  private final Map<String, GoTemplate> linked = new ConcurrentHashMap<>();

  /** The names that all layouts see. */
  private final Map<String, Definition> shared = new HashMap<>();

  /**
   * @param layouts the names that pages may ask for
   * @param others finds a template that is not written in Go
   */
  GoTemplates(
      Backends.Html settings,
      Set<String> layouts,
      GoContext context,
      Function<String, Optional<Callee>> others) {
    this.settings = settings;
    this.layouts = layouts;
    this.context = context;
    this.others = others;
  }

  /** Adds a file, before anything is rendered. */
  void add(String name, TemplateFile file) {
    files.put(name, file);
    shared.clear();
    // From the weakest claim on a name to the strongest.
    files.forEach((path, one) -> share(layouts.contains(path) ? one.defines() : Map.of()));
    files.values().forEach(one -> share(one.blocks()));
    files.forEach(
        (path, one) ->
            share(
                one.body().isBlank() && !one.defines().isEmpty()
                    ? Map.of()
                    : Map.of(path, one.body())));
    files.forEach(
        (path, one) ->
            share(
                layouts.contains(path) && !path.equals(settings.defaultLayout())
                    ? Map.of()
                    : one.defines()));
  }

  private void share(Map<String, Definition> definitions) {
    definitions.forEach(
        (name, definition) -> shared.put(TemplateSource.nameOf(name, settings), definition));
  }

  /** Whether a template of this name can be called. */
  boolean has(String name) {
    return find(name).isPresent();
  }

  /**
   * Whether a page can be rendered with this name. What a partial or a layout defines is only a
   * part of one.
   */
  boolean hasLayout(String name) {
    return files.containsKey(name)
        || (name.equals(settings.defaultLayout()) && has(name))
        || files.keySet().stream()
            .anyMatch(
                file ->
                    !file.startsWith("partials/")
                        && !file.startsWith("_")
                        && !layouts.contains(file)
                        && defines(file, name));
  }

  private boolean defines(String file, String name) {
    return requireNonNull(files.get(file)).defines().containsKey(name);
  }

  /** Throws if the layout can't be escaped, or calls a template that does not exist. */
  GoTemplate layout(String name) {
    return linked.computeIfAbsent(
        name,
        key -> {
          TemplateFile file = files.get(name);
          Map<String, Definition> own = new HashMap<>();
          if (file != null) {
            file.blocks()
                .forEach(
                    (written, block) -> own.put(TemplateSource.nameOf(written, settings), block));
            own.keySet()
                .removeIf(
                    block ->
                        files.keySet().stream()
                            .anyMatch(other -> !layouts.contains(other) && defines(other, block)));
            file.defines()
                .forEach(
                    (written, define) -> own.put(TemplateSource.nameOf(written, settings), define));
          }
          Function<String, Optional<Callee>> callees =
              called ->
                  Optional.<Callee>ofNullable(own.get(TemplateSource.nameOf(called, settings)))
                      .or(() -> callee(called));
          return new GoTemplate(root(name, file, own), callees);
        });
  }

  /**
   * A file that only defines templates stands for the one of its name, or fills the default layout.
   */
  private Definition root(String name, @Nullable TemplateFile file, Map<String, Definition> own) {
    if (file != null && !file.body().isBlank()) {
      return file.body();
    }
    return Optional.ofNullable(own.get(name))
        .or(() -> find(name))
        .or(() -> find(settings.defaultLayout()))
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "%s: This layout prints nothing. Add {{ define \"%s\" }}, or a Go template \"%s\" whose blocks it fills."
                        .formatted(
                            settings.templates().resolve(name + settings.extension()),
                            name,
                            settings.defaultLayout())));
  }

  String renderLayout(String name, Page page) {
    return layout(name).render(page, context);
  }

  String renderPartial(String name, Page page) {
    // No layout's name ends in a slash.
    return linked
        .computeIfAbsent(name + "/", key -> new GoTemplate(find(name).orElseThrow(), this::callee))
        .render(page, context);
  }

  private Optional<Callee> callee(String name) {
    return find(name)
        .<Callee>map(definition -> definition)
        .or(() -> others.apply(TemplateSource.nameOf(name, settings)));
  }

  private Optional<Definition> find(String written) {
    String name = TemplateSource.nameOf(written, settings);
    return Stream.of(name, "partials/" + name, name.replaceFirst("^partials/", ""))
        .map(shared::get)
        .filter(Objects::nonNull)
        .findFirst();
  }
}
