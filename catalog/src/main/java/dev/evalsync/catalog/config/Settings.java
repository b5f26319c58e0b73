package dev.evalsync.catalog.config;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.catalog.Violation;
import dev.evalsync.formats.Fields;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Everything that a build is told.
 *
 * @param warnings about keys that are ignored
 */
public record Settings(
    Path file,
    Site site,
    Input input,
    Passes passes,
    Checks checks,
    Backends backends,
    List<Violation> warnings) {

  /**
   * What the site says about itself.
   *
   * @param origin the scheme and host of {@code site.url}; empty when there is none
   * @param basePath the path of {@code site.url}, with no slash at its end
   */
  public record Site(
      String title,
      String origin,
      String basePath,
      String description,
      String author,
      String language) {
    public String url() {
      return origin + basePath;
    }
  }

  /** Which files are read. With no {@code include}, Markdown and every dataset format are. */
  public record Input(Path dir, Globs include, Globs exclude, boolean drafts, Fields fields) {}

  public static Settings read(ConfigSource source) {
    Keys root = new Keys(source);
    Site site = site(root.under("site"));
    Input input = input(root.under("input"));
    Keys passes = root.under("passes");
    return new Settings(
        source.file(),
        site,
        input,
        Passes.read(passes),
        Checks.read(passes),
        Backends.read(root, site),
        root.finish());
  }

  private static Site site(Keys keys) {
    Matcher url =
        Pattern.compile("(https?://[^/\\s?#\"<>]+)?((?:/[^/\\s?#\"<>]+)*)/*")
            .matcher(keys.text("url", ""));
    if (!url.matches()) {
      throw keys.error("url", "must be the site's address, such as https://example.com/evals.");
    }
    return new Site(
        keys.text("title", ""),
        requireNonNullElse(url.group(1), ""),
        url.group(2),
        keys.text("description", ""),
        keys.text("author", ""),
        keys.text("language", "en"));
  }

  private static Input input(Keys keys) {
    Keys fields = keys.under("fields");
    Map<String, String> columns = new HashMap<>();
    Fields.PARTS.stream()
        .filter(fields::has)
        .forEach(part -> columns.put(part, fields.text(part, "")));
    return new Input(
        keys.path("dir")
            .orElseThrow(
                () -> keys.error("dir", "is missing. It names the folder of examples or pages.")),
        new Globs(keys.texts("include")),
        new Globs(keys.texts("exclude")),
        keys.flag("drafts", false),
        new Fields(columns));
  }
}
