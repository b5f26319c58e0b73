package dev.evalsync.catalog.output;

import static dev.evalsync.catalog.config.SafePaths.absolute;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Backends.Kind;
import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.Violation;
import dev.evalsync.catalog.site.SiteRenderer;
import dev.evalsync.schemas.InvalidInputException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Runs the back ends on a compiled catalog.
 *
 * @param clean whether to leave nothing in the output folders but what this build writes
 * @param only the one back end to run, if not all that are on
 */
public record OutputWriter(boolean clean, Optional<String> only) {
  /** How many files went to each folder, and what the user should know. */
  public record Result(
      Map<Path, Integer> files, List<String> notes, List<Violation> templateWarnings) {}

  public Result write(Catalog catalog, BiConsumer<String, Duration> backendDone) {
    try {
      return runBackends(catalog, backendDone);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Result runBackends(Catalog catalog, BiConsumer<String, Duration> backendDone)
      throws IOException {
    Settings settings = catalog.settings();
    Backends backends = settings.backends();
    List<Kind> kinds = chosen(backends);
    List<String> notes = new ArrayList<>();
    // Check the templates and the folders before any file is written.
    Optional<SiteRenderer> site =
        kinds.contains(Kind.HTML) ? Optional.of(new SiteRenderer(catalog)) : Optional.empty();
    List<OutputFolder> folders = folders(settings, kinds);
    for (OutputFolder folder : folders) {
      folder.begin();
    }
    for (Kind kind : kinds) {
      long start = System.nanoTime();
      Path dir = dirOf(backends, kind);
      OutputFolder folder =
          folders.stream().filter(one -> contains(one.root(), dir)).findFirst().orElseThrow();
      Path below = absolute(folder.root()).relativize(absolute(dir));
      String prefix =
          below.toString().isEmpty() ? "" : below.toString().replace(File.separatorChar, '/') + "/";
      FileSink sink = (path, text) -> folder.write(prefix + path, text.getBytes(UTF_8));
      switch (kind) {
        case HTML -> {
          for (Map.Entry<String, Path> copy : catalog.copies().entrySet()) {
            folder.copy(prefix + copy.getKey(), copy.getValue());
          }
          site.orElseThrow().render(sink::write);
        }
        case JSON -> DataFiles.write(catalog, sink);
        case SITEMAP -> Sitemap.write(catalog, sink);
        case RSS -> RssFeed.write(catalog, sink);
        case SEARCH -> SearchIndex.write(catalog, sink);
      }
      backendDone.accept("emit-" + kind.key(), Duration.ofNanos(System.nanoTime() - start));
    }
    if (settings.site().origin().isEmpty()
        && (kinds.contains(Kind.SITEMAP) || kinds.contains(Kind.RSS))) {
      notes.add(
          "site.url is not set, so the addresses in the sitemap, the feed and the canonical links"
              + " have no host. Set it before you publish.");
    }
    if (kinds.contains(Kind.JSON)) {
      for (String field : backends.json().fields()) {
        if (!EntityJson.knows(catalog, field)) {
          notes.add("backends.json.fields names " + field + ", which no entity has.");
        }
      }
    }
    if (settings.validation().schemaDir().isPresent()) {
      DataFiles.writeSchemas(catalog, settings.validation().schemaDir().get());
    }
    return new Result(finish(folders), notes, site.map(SiteRenderer::warnings).orElse(List.of()));
  }

  private List<Kind> chosen(Backends backends) {
    List<Kind> enabled = backends.enabled();
    if (enabled.isEmpty()) {
      throw new InvalidInputException(
          "Every back end is off. Set backends.json.enabled or backends.html.enabled to true.");
    }
    List<String> keys = enabled.stream().map(Kind::key).toList();
    if (only.isPresent() && !keys.contains(only.get())) {
      throw new InvalidInputException(
          "--only takes a back end that is on: " + String.join(", ", keys) + ".");
    }
    return only.map(key -> List.of(enabled.get(keys.indexOf(key)))).orElse(enabled);
  }

  /** The output folders: one, or two if the site and the data files go to separate places. */
  private List<OutputFolder> folders(Settings settings, List<Kind> kinds) throws IOException {
    Backends backends = settings.backends();
    List<Path> dirs =
        kinds.stream()
            .map(kind -> dirOf(backends, kind))
            .sorted(Comparator.comparing(SafePaths::absolute))
            .toList();
    List<OutputFolder> folders = new ArrayList<>();
    for (Path dir : dirs) {
      if (folders.stream().noneMatch(folder -> contains(folder.root(), dir))) {
        folders.add(new OutputFolder(dir));
      }
      if (absolute(dir).equals(absolute(settings.input().dir()))
          || contains(backends.html().staticDir(), dir)
          || contains(backends.html().templates(), dir)) {
        throw new InvalidInputException(
            "The output can't go to " + absolute(dir) + ", because the build reads from there.");
      }
    }
    for (OutputFolder folder : clean ? folders : List.<OutputFolder>of()) {
      folder.checkCleanable(settings.inputs());
    }
    return folders;
  }

  private Map<Path, Integer> finish(List<OutputFolder> folders) throws IOException {
    Map<Path, Integer> files = new LinkedHashMap<>();
    for (OutputFolder folder : folders) {
      if (clean) {
        folder.removeOthers();
      } else if (only.isPresent()) {
        folder.keepEarlier();
      } else {
        folder.removeOutdated();
      }
      files.put(folder.root(), folder.count());
    }
    return files;
  }

  private static Path dirOf(Backends backends, Kind kind) {
    return kind == Kind.JSON ? backends.dataDir() : backends.siteDir();
  }

  private static boolean contains(Path outer, Path inner) {
    return absolute(inner).startsWith(absolute(outer));
  }
}
