package dev.evalsync.catalog.site;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.gotemplate.TemplateException;
import dev.evalsync.catalog.gotemplate.Trusted;
import dev.evalsync.catalog.model.Page;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.error.LoaderException;
import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.loader.StringLoader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The user's Pebble templates laid over the built-in theme. */
final class PebbleTemplates {
  private static final Pattern PARENT =
      Pattern.compile("\\{%-?\\s*(?:extends|embed)\\s+[\"']([^\"']+)");

  private final Backends.Html settings;
  private final Map<String, TemplateSource> sources;
  private final GoTemplates go;
  private final TemplateContext context;
  private final TemplateWarnings warnings;
  private final PebbleEngine engine;

  /** {@code sources} are the files that are not Go templates. */
  PebbleTemplates(
      Backends.Html settings,
      Map<String, TemplateSource> sources,
      GoTemplates go,
      SiteFunctions functions,
      TemplateContext context,
      TemplateWarnings warnings) {
    this.settings = settings;
    this.sources = sources;
    this.go = go;
    this.context = context;
    this.warnings = warnings;
    PebbleExtension extension = new PebbleExtension(functions, context, this::unknown);
    extension.addFilter(
        "_goTemplate",
        call -> {
          if (call.input() instanceof Page page) {
            return Trusted.html(go.renderPartial(call.text(1), page));
          }
          throw new IllegalArgumentException("A macro can't include a Go template.");
        });
    this.engine =
        new PebbleEngine.Builder()
            .loader(new Overlay())
            .extension(extension)
            .addEscapingStrategy("html", Escape::markup)
            .defaultLocale(Locale.ENGLISH)
            .build();
  }

  /** Throws if the file is no Pebble template. */
  void compile(TemplateSource source) {
    try {
      engine.getTemplate(source.name());
    } catch (RuntimeException e) {
      throw failure(source.name(), e, "");
    }
  }

  /** Looks for the mistakes that Pebble passes over in silence. */
  void check() {
    PebbleVariables.check(sources.values(), this::unknown);
    for (TemplateSource source : sources.values()) {
      String code = source.code();
      Matcher parent = PARENT.matcher(code);
      if (parent.find() && isGo(parent.group(1))) {
        throw new InvalidInputException(
            "%s:%s: \"%s\" is a Go template, so Pebble can't fill its blocks. Write both in one language."
                .formatted(
                    source.file(), TemplateSource.lineAt(code, parent.start()), parent.group(1)));
      }
    }
  }

  String render(String name, Page page) {
    try {
      StringWriter out = new StringWriter();
      engine.getTemplate(name).evaluate(out, context.of(page));
      return out.toString();
    } catch (TemplateException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw failure(name, e, " (while rendering " + page.url() + ")");
    }
  }

  private void unknown(String template, int line, String name) {
    source(template)
        .ifPresent(
            source ->
                warnings.add(
                    source.file().toString(),
                    line,
                    "Nothing is called \"" + name + "\" here. Is it misspelt?"));
  }

  private InvalidInputException failure(String name, Exception error, String when) {
    if (error instanceof PebbleException pebble) {
      String file = fileOf(requireNonNullElse(pebble.getFileName(), name));
      String line = pebble.getLineNumber() == null ? "" : ":" + pebble.getLineNumber();
      return new InvalidInputException(
          file + line + ": " + pebble.getPebbleMessage() + when, error);
    }
    return new InvalidInputException(fileOf(name) + ": " + Texts.rootMessage(error) + when, error);
  }

  private String fileOf(String name) {
    return source(name)
        .map(source -> source.file().toString())
        .orElse("the built-in template " + name);
  }

  private Optional<TemplateSource> source(String written) {
    String name = TemplateSource.nameOf(written, settings);
    return Optional.ofNullable(sources.getOrDefault(name, sources.get("partials/" + name)));
  }

  private boolean isGo(String name) {
    return source(name).isEmpty() && go.has(name);
  }

  private final class Overlay extends StringLoader {
    @Override
    public Reader getReader(String name) {
      if (isGo(name)) {
        return new StringReader(
            "{{ " + TemplateContext.PAGE + " | _goTemplate(\"" + name + "\") }}");
      }
      return new StringReader(
          source(name)
              .map(TemplateSource::text)
              .or(() -> Theme.template(TemplateSource.nameOf(name, settings)))
              .orElseThrow(
                  () -> new LoaderException(null, "There is no template \"" + name + "\".")));
    }

    @Override
    public boolean resourceExists(String name) {
      return source(name).isPresent() || isGo(name);
    }
  }
}
