package dev.evalsync.catalog.site;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.gotemplate.Callee;
import dev.evalsync.catalog.gotemplate.TemplateException;
import dev.evalsync.catalog.gotemplate.TemplateFile;
import dev.evalsync.catalog.gotemplate.TemplateFunction;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The templates of a site, in both languages. Each file's content tells its language. */
final class SiteTemplates {
  private final Backends.Html settings;
  private final Map<String, TemplateSource> sources;
  private final Map<String, TemplateSource> pebbleSources;
  private final TemplateContext context;
  private final SiteFunctions functions;
  private final TemplateWarnings warnings;
  private final GoTemplates go;
  private final Set<String> goLayouts = new HashSet<>();
  private final Set<String> userLayouts = new HashSet<>();
  private @Nullable PebbleTemplates pebble;

  /**
   * Compiles all the user's files, so that a mistake shows before anything is written.
   *
   * @param layouts the names that pages may ask for
   */
  SiteTemplates(
      Catalog catalog, TemplateContext context, Set<String> layouts, TemplateWarnings warnings) {
    this.settings = catalog.settings().backends().html();
    this.sources = TemplateSource.read(settings);
    this.pebbleSources = new TreeMap<>(sources);
    this.context = context;
    this.functions = new SiteFunctions(catalog, context, warnings);
    this.warnings = warnings;
    this.go =
        new GoTemplates(
            settings, layouts, new GoContext(catalog, context, warnings), this::calledFromGo);
    try {
      Map<String, TemplateFunction> goFunctions = GoFunctions.of(functions, context);
      sources.values().forEach(source -> compile(source, goFunctions));
      for (String layout : layouts) {
        if (pebbleSources.containsKey(layout)) {
          userLayouts.add(layout);
        } else if (go.hasLayout(layout)) {
          go.layout(layout);
          goLayouts.add(layout);
        }
      }
    } catch (TemplateException e) {
      throw new InvalidInputException(Texts.rootMessage(e), e);
    }
    userLayouts.addAll(goLayouts);
    if (userLayouts.isEmpty()
        && sources.keySet().stream()
            .anyMatch(name -> name.matches("(?:_default/)?(?:baseof|single)"))) {
      warnings.add(
          "Hugo's names for layouts are not looked up. Call baseof \"base\" and single \"entity\","
              + " and move them and list to the top of this folder.");
    }
    if (pebble != null) {
      pebble.check();
    }
  }

  private void compile(TemplateSource source, Map<String, TemplateFunction> goFunctions) {
    Supplier<TemplateFile> asGo =
        () -> TemplateFile.parse(source.file().toString(), source.text(), goFunctions);
    if (source.isPlainText()) {
      go.add(source.name(), asGo.get());
    } else if (source.isPlainlyGo()) {
      source
          .firstPebbleTag()
          .ifPresent(
              line ->
                  warnings.add(
                      source.file().toString(),
                      line,
                      "This is a Go template, so the Pebble tag here is printed as it"
                          + " stands."));
      go.add(source.name(), asGo.get());
      pebbleSources.remove(source.name());
    } else {
      try {
        pebble().compile(source);
      } catch (InvalidInputException notPebble) {
        // Such as {{ now | dateFormat "2006" }}, which has no mark of Go but that Go can parse it.
        if (source.firstPebbleTag().isPresent()) {
          throw notPebble;
        }
        try {
          go.add(source.name(), asGo.get());
        } catch (TemplateException notGo) {
          throw new InvalidInputException(
              notPebble.getMessage() + "\nIt is no Go template either: " + notGo.getMessage(),
              notGo);
        }
        pebbleSources.remove(source.name());
      }
    }
  }

  /** Whether the user has a layout of this name. */
  boolean has(String name) {
    return userLayouts.contains(name);
  }

  /** Whether the user has any template. */
  boolean any() {
    return !sources.isEmpty();
  }

  String render(String layout, Page page) {
    try {
      return goLayouts.contains(layout)
          ? go.renderLayout(layout, page)
          : pebble().render(layout, page);
    } catch (TemplateException e) {
      throw new InvalidInputException(e.getMessage() + " (while rendering " + page.url() + ")", e);
    } catch (StackOverflowError e) {
      throw new InvalidInputException(
          settings.templates().resolve(layout + settings.extension())
              + ": A template includes or extends itself without end. To build on the built-in one"
              + " of the same name, call it builtin/NAME.",
          e);
    }
  }

  private Optional<Callee> calledFromGo(String name) {
    boolean exists =
        pebbleSources.containsKey(name)
            || pebbleSources.containsKey("partials/" + name)
            || Theme.template(name).isPresent();
    return exists
        ? Optional.of(new Callee.Foreign(page -> pebble().render(name, (Page) page)))
        : Optional.empty();
  }

  /** Started at its first use, which a site in Go templates alone is spared. */
  private synchronized PebbleTemplates pebble() {
    if (pebble == null) {
      pebble = new PebbleTemplates(settings, pebbleSources, go, functions, context, warnings);
    }
    return pebble;
  }
}
