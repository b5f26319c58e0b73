package dev.evalsync.catalog.site;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.InputFiles;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.schemas.InvalidInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One of the user's template files. Its name is its path in the folder, without the extension. */
record TemplateSource(String name, Path file, String text) {
  private static final Pattern GO_SYNTAX =
      Pattern.compile(
          "\\{\\{-?\\s*(?:/\\*|[.$]|(?:define|template|block|partial)\\s+\"|end\\s*-?}}|[^}\"']*[\\s(][$]?\\.[A-Z])");
  private static final Pattern PEBBLE_TAG = Pattern.compile("\\{%-?\\s*[a-z]+[^%]*%}");
  private static final Pattern NOT_CODE =
      Pattern.compile("(?s)\\{#.*?#}|\\{%-?\\s*verbatim.*?endverbatim");

  /** By name. */
  static Map<String, TemplateSource> read(Backends.Html settings) {
    Map<String, TemplateSource> sources = new TreeMap<>();
    if (Files.isDirectory(settings.templates())) {
      InputFiles.under(settings.templates(), folder -> false)
          .forEach(
              (path, file) -> {
                if (path.endsWith(settings.extension()) && !("/" + path).contains("/.")) {
                  String name = nameOf(path, settings);
                  sources.put(name, new TemplateSource(name, file, read(file)));
                }
              });
    }
    return sources;
  }

  private static String read(Path file) {
    try {
      return UnicodeFile.read(file);
    } catch (IOException e) {
      throw new InvalidInputException(
          file + ": The file can't be read as UTF-8 text. Save it as UTF-8.", e);
    }
  }

  /** A template may be named with or without its extension. */
  static String nameOf(String written, Backends.Html settings) {
    return written.endsWith(settings.extension())
        ? written.substring(0, written.length() - settings.extension().length())
        : written;
  }

  /** Whether it has syntax that only Go has. */
  boolean isPlainlyGo() {
    return GO_SYNTAX.matcher(code()).find();
  }

  /** Whether it has the syntax of neither language, and so suits both. */
  boolean isPlainText() {
    return !text.contains("{{") && !text.contains("{%") && !NOT_CODE.matcher(text).find();
  }

  /** The line of the first tag in Pebble's syntax. */
  OptionalInt firstPebbleTag() {
    String code = code();
    Matcher tag = PEBBLE_TAG.matcher(code);
    return tag.find() ? OptionalInt.of(lineAt(code, tag.start())) : OptionalInt.empty();
  }

  /** The text without Pebble's comments and verbatim parts, but with all its lines. */
  String code() {
    return NOT_CODE.matcher(text).replaceAll(skipped -> skipped.group().replaceAll("[^\\n]", ""));
  }

  static int lineAt(String text, int index) {
    return 1 + (int) text.chars().limit(index).filter(c -> c == '\n').count();
  }
}
