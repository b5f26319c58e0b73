package dev.evalsync.catalog.site;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.error.LoaderException;
import io.pebbletemplates.pebble.error.PebbleException;
import io.pebbletemplates.pebble.extension.Extension;
import io.pebbletemplates.pebble.loader.Loader;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The user's templates laid over the built-in ones. A name is a file's path without its extension.
 */
final class Templates {
  private static final String BUILT_IN = "builtin/";
  private static final Pattern GO =
      Pattern.compile(
          "\\{\\{-?\\s*(?:/\\*|[.$]|(?:define|template|block|partial)\\s+\"|end\\s*-?}}|[^}\"']*[\\s(][$]?\\.[A-Z])");
  private static final Pattern NOT_CODE =
      Pattern.compile("(?s)\\{#.*?#}|\\{%-?\\s*verbatim.*?endverbatim");

  private static boolean loaded;

  private final String extension;
  private final Map<String, Path> own = new TreeMap<>();
  private final PebbleEngine engine;

  /** Compiles all the user's files, so that a mistake shows before anything is written. */
  Templates(Backends.Html settings, Extension functions) throws IOException {
    loadPebble();
    this.extension = settings.extension();
    if (Files.isDirectory(settings.templates())) {
      try (Stream<Path> files = Files.walk(settings.templates(), FileVisitOption.FOLLOW_LINKS)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          String path =
              settings.templates().relativize(file).toString().replace(File.separatorChar, '/');
          if (path.endsWith(extension) && !("/" + path).contains("/.")) {
            own.put(bare(path), file);
          }
        }
      }
    }
    this.engine =
        new PebbleEngine.Builder()
            .loader(new Overlay())
            .extension(functions)
            .addEscapingStrategy("html", Markup::escape)
            .defaultLocale(Locale.ENGLISH)
            .build();
    for (Path file : own.values()) {
      refuseGo(file);
    }
    for (Map.Entry<String, Path> file : own.entrySet()) {
      try {
        engine.getTemplate(file.getKey());
      } catch (RuntimeException e) {
        throw failure(file.getKey(), e, "");
      }
    }
  }

  /** Pebble starts SLF4J, which prints a notice if a second thread logs meanwhile. */
  static synchronized void loadPebble() {
    if (!loaded) {
      new PebbleEngine.Builder().build().getLiteralTemplate(builtIn("_list.html"));
      loaded = true;
    }
  }

  /** Whether the user has a template of this name. */
  boolean has(String name) {
    return own.containsKey(bare(name));
  }

  String render(String name, Map<String, Object> context, String url) {
    try {
      Text out = new Text();
      engine.getTemplate(bare(name)).evaluate(out, context);
      return out.toString();
    } catch (IOException | RuntimeException e) {
      throw failure(bare(name), e, " (while rendering " + url + ")");
    } catch (StackOverflowError e) {
      throw new InvalidInputException(
          fileOf(bare(name))
              + ": A template includes or extends itself without end. To build on the built-in one"
              + " of the same name, call it builtin/NAME.",
          e);
    }
  }

  static String builtIn(String file) {
    try (InputStream in = Templates.class.getResourceAsStream("theme/" + file)) {
      if (in == null) {
        throw new LoaderException(
            null, "There is no template \"" + file.replace(".html", "") + "\".");
      }
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void refuseGo(Path file) throws IOException {
    String text =
        NOT_CODE
            .matcher(new String(Files.readAllBytes(file), UTF_8))
            .replaceAll(skipped -> skipped.group().replaceAll("[^\\n]", ""));
    Matcher go = GO.matcher(text);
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
    return ownFile(name).map(Path::toString).orElse("the built-in template " + name);
  }

  private Optional<Path> ownFile(String name) {
    return Optional.ofNullable(own.getOrDefault(bare(name), own.get("partials/" + bare(name))));
  }

  private String bare(String name) {
    return name.endsWith(extension) ? name.substring(0, name.length() - extension.length()) : name;
  }

  private final class Overlay implements Loader<String> {
    @Override
    public Reader getReader(String name) {
      Optional<Path> file = ownFile(name);
      if (file.isEmpty()) {
        return new StringReader(
            builtIn(bare(name).replace(BUILT_IN, "").replace("..", "") + ".html"));
      }
      try {
        return new StringReader(Files.readString(file.get()).replaceFirst("^\uFEFF", ""));
      } catch (IOException e) {
        throw new LoaderException(e, "The file can't be read as UTF-8 text. Save it as UTF-8.");
      }
    }

    @Override
    public String createCacheKey(String name) {
      return name;
    }

    @Override
    public boolean resourceExists(String name) {
      return ownFile(name).isPresent();
    }

    @Override
    public @Nullable String resolveRelativePath(String name, String from) {
      return null;
    }

    @Override
    public void setCharset(String charset) {}

    @Override
    public void setPrefix(String prefix) {}

    @Override
    public void setSuffix(String suffix) {}
  }

  /** A {@link StringWriter} without the lock, which would cost much of a page's time. */
  private static final class Text extends Writer {
    private final StringBuilder text = new StringBuilder(8192);

    @Override
    public void write(char[] chars, int from, int length) {
      text.append(chars, from, length);
    }

    @Override
    public void write(String string) {
      text.append(string);
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}

    @Override
    public String toString() {
      return text.toString();
    }
  }
}
