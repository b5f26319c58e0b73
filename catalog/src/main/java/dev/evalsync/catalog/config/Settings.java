package dev.evalsync.catalog.config;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All settings of a build.
 *
 * @param warnings about keys that are ignored
 */
public record Settings(
    Path file,
    Site site,
    Input input,
    Passes passes,
    ValidationSettings validation,
    Backends backends,
    List<Section.Warning> warnings) {

  /**
   * The keys under {@code site}.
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

  /** The files and folders that a build reads. */
  public List<Path> inputs() {
    return List.of(file, input.dir(), backends.html().templates(), backends.html().staticDir());
  }

  /** The folders that a build writes to, as absolute paths. */
  public Set<Path> outputs() {
    return Stream.concat(
            Stream.of(backends.dataDir(), backends.siteDir()), validation.schemaDir().stream())
        .map(SafePaths::absolute)
        .collect(Collectors.toSet());
  }

  static Settings read(Section root) {
    Site site = site(root.section("site"));
    Input input = input(root.section("input"));
    Section passes = root.section("passes");
    return new Settings(
        root.file(),
        site,
        input,
        Passes.read(passes),
        ValidationSettings.read(passes),
        Backends.read(root, site),
        root.warnings());
  }

  private static Site site(Section keys) {
    Matcher url =
        Pattern.compile("(https?://[^/\\s?#\"<>]+)?((?:/[^/\\s?#\"<>]+)*)/*")
            .matcher(keys.text("url").orElse(""));
    if (!url.matches()) {
      throw keys.error("url", "must be the site's address, such as https://example.com/evals.");
    }
    return new Site(
        keys.text("title").orElse(""),
        requireNonNullElse(url.group(1), ""),
        url.group(2),
        keys.text("description").orElse(""),
        keys.text("author").orElse(""),
        keys.text("language").orElse("en"));
  }

  private static Input input(Section keys) {
    Section fields = keys.section("fields");
    Map<String, String> columns = new HashMap<>();
    Fields.PARTS.forEach(part -> fields.text(part).ifPresent(column -> columns.put(part, column)));
    String missing = "is missing. It names the folder of examples or pages.";
    Path dir = keys.path("dir").orElseThrow(() -> keys.error("dir", missing));
    return new Input(
        dir.normalize(),
        new Globs(keys.commaList("include").orElse(List.of())),
        new Globs(keys.commaList("exclude").orElse(List.of())),
        keys.flag("drafts").orElse(false),
        new Fields(columns));
  }
}
