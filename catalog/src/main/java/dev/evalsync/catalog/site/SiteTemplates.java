package dev.evalsync.catalog.site;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.InputFiles;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.error.LoaderException;
import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.extension.Extension;
import io.pebbletemplates.pebble.loader.StringLoader;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The user's templates laid over the built-in ones. A name is a file's path without its extension.
 */
final class SiteTemplates {
  private static final String BUILT_IN = "builtin/";
  private static final Pattern GO_SYNTAX =
      Pattern.compile(
          "\\{\\{-?\\s*(?:/\\*|[.$]|(?:define|template|block|partial)\\s+\"|end\\s*-?}}|[^}\"']*[\\s(][$]?\\.[A-Z])");
  private static final Pattern NOT_CODE =
      Pattern.compile("(?s)\\{#.*?#}|\\{%-?\\s*verbatim.*?endverbatim");

  private final String extension;
  private final Map<String, Path> userFiles = new TreeMap<>();
  private final PebbleEngine engine;

  /** Compiles all the user's files, so that a mistake shows before anything is written. */
  SiteTemplates(Backends.Html settings, Extension filters) {

    this.extension = settings.extension();
    if (Files.isDirectory(settings.templates())) {
      InputFiles.under(settings.templates(), folder -> false).forEach(this::addUserFile);
    }
    this.engine =
        new PebbleEngine.Builder()
            .loader(new Overlay())
            .extension(filters)
            .addEscapingStrategy("html", Escape::markup)
            .defaultLocale(Locale.ENGLISH)
            .build();
    userFiles.values().forEach(SiteTemplates::refuseGoTemplate);
    for (Map.Entry<String, Path> file : userFiles.entrySet()) {
      try {
        engine.getTemplate(file.getKey());
      } catch (RuntimeException e) {
        throw failure(file.getKey(), e, "");
      }
    }
  }

  private void addUserFile(String path, Path file) {
    if (path.endsWith(extension) && !("/" + path).contains("/.")) {
      userFiles.put(withoutExtension(path), file);
    }
  }

  /** Whether the user has a template of this name. */
  boolean has(String name) {
    return userFiles.containsKey(withoutExtension(name));
  }

  String render(String name, Map<String, Object> context, String url) {
    try {
      StringWriter out = new StringWriter();
      engine.getTemplate(withoutExtension(name)).evaluate(out, context);
      return out.toString();
    } catch (IOException | RuntimeException e) {
      throw failure(withoutExtension(name), e, " (while rendering " + url + ")");
    } catch (StackOverflowError e) {
      throw new InvalidInputException(
          fileOf(withoutExtension(name))
              + ": A template includes or extends itself without end. To build on the built-in one"
              + " of the same name, call it builtin/NAME.",
          e);
    }
  }

  static String builtIn(String file) {
    try (InputStream in = SiteTemplates.class.getResourceAsStream("theme/" + file)) {
      if (in == null) {
        throw new LoaderException(
            null, "There is no template \"" + file.replace(".html", "") + "\".");
      }
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String read(Path file) {
    try {
      return UnicodeFile.read(file);
    } catch (IOException e) {
      throw new InvalidInputException(
          file + ": The file can't be read as UTF-8 text. Save it as UTF-8.", e);
    }
  }

  private static void refuseGoTemplate(Path file) {
    String text =
        NOT_CODE
            .matcher(read(file))
            .replaceAll(skipped -> skipped.group().replaceAll("[^\\n]", ""));
    Matcher go = GO_SYNTAX.matcher(text);
    if (go.find()) {
      throw new InvalidInputException(
          file
              + ":"
              + text.substring(0, go.end()).lines().count()
              + ": This is a Go template, and evalsync's templates are Pebble. Translate it with"
              + " the table under \"From Go templates\" in docs/templates.md, or remove it to get"
              + " the built-in theme.");
    }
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
    return userFile(name).map(Path::toString).orElse("the built-in template " + name);
  }

  private Optional<Path> userFile(String name) {
    return Optional.ofNullable(
        userFiles.getOrDefault(
            withoutExtension(name), userFiles.get("partials/" + withoutExtension(name))));
  }

  private String withoutExtension(String name) {
    return name.endsWith(extension) ? name.substring(0, name.length() - extension.length()) : name;
  }

  private final class Overlay extends StringLoader {
    @Override
    public Reader getReader(String name) {
      String builtInFile = withoutExtension(name).replace(BUILT_IN, "").replace("..", "") + ".html";
      return new StringReader(
          userFile(name).map(SiteTemplates::read).orElseGet(() -> builtIn(builtInFile)));
    }

    @Override
    public boolean resourceExists(String name) {
      return userFile(name).isPresent();
    }
  }
}
