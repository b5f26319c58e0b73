package dev.evalsync.catalog.output;

import static dev.evalsync.catalog.config.SafePaths.whole;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.catalog.site.Site;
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
 * Runs the back ends over a compiled model.
 *
 * @param clean whether to leave nothing in the output folders but what this build writes
 * @param only the one back end to run, if not all that are on
 */
public record Emit(boolean clean, Optional<String> only) {
  /** How many files went to each folder, and what the user should know. */
  public record Result(Map<Path, Integer> files, List<String> notes) {}

  public Result write(Model model, BiConsumer<String, Duration> backendDone) {
    try {
      return emit(model, backendDone);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Result emit(Model model, BiConsumer<String, Duration> backendDone) throws IOException {
    Settings settings = model.settings();
    Backends to = settings.backends();
    List<String> names = chosen(to);
    List<String> notes = new ArrayList<>();
    // All that can be refused is refused before the first file is touched.
    Optional<Site> site =
        names.contains("html") ? Optional.of(new Site(model, notes::add)) : Optional.empty();
    List<OutputFolder> folders = folders(settings, names);
    for (OutputFolder folder : folders) {
      folder.begin();
    }
    for (String name : names) {
      long start = System.nanoTime();
      Path dir = dirOf(to, name);
      OutputFolder folder =
          folders.stream().filter(one -> holds(one.root(), dir)).findFirst().orElseThrow();
      String below =
          whole(folder.root()).relativize(whole(dir)).toString().replace(File.separatorChar, '/');
      String prefix = below.isEmpty() ? "" : below + "/";
      Sink sink = (path, text) -> folder.write(prefix + path, text.getBytes(UTF_8));
      switch (name) {
        case "html" -> {
          for (Map.Entry<String, Path> copy : model.copies().entrySet()) {
            folder.copy(prefix + copy.getKey(), copy.getValue());
          }
          site.orElseThrow().render(sink::write);
        }
        case "json" -> DataFiles.write(model, sink);
        case "sitemap" -> Sitemap.write(model, sink);
        case "rss" -> Feed.write(model, sink);
        default -> SearchIndex.write(model, sink);
      }
      backendDone.accept("emit-" + name, Duration.ofNanos(System.nanoTime() - start));
    }
    if (settings.site().origin().isEmpty()
        && (names.contains("sitemap") || names.contains("rss"))) {
      notes.add(
          "site.url is not set, so the addresses in the sitemap, the feed and the canonical links"
              + " have no host. Set it before you publish.");
    }
    if (names.contains("json")) {
      to.json().fields().stream()
          .filter(field -> !EntityJson.knows(model, field))
          .forEach(
              field -> notes.add("backends.json.fields names " + field + ", which no entity has."));
    }
    if (settings.checks().schemaDir().isPresent()) {
      DataFiles.writeSchemas(model, settings.checks().schemaDir().get());
    }
    return new Result(finish(folders), notes);
  }

  private List<String> chosen(Backends to) {
    List<String> enabled = to.enabled();
    if (enabled.isEmpty()) {
      throw new InvalidInputException(
          "Every back end is off. Set backends.json.enabled or backends.html.enabled to true.");
    }
    if (only.isPresent() && !enabled.contains(only.get())) {
      throw new InvalidInputException(
          "--only takes a back end that is on: " + String.join(", ", enabled) + ".");
    }
    return only.map(List::of).orElse(enabled);
  }

  /** One folder, unless the site and the data lie apart. */
  private List<OutputFolder> folders(Settings settings, List<String> names) throws IOException {
    Backends to = settings.backends();
    List<Path> dirs =
        names.stream()
            .map(name -> dirOf(to, name))
            .sorted(Comparator.comparing(SafePaths::whole))
            .toList();
    List<OutputFolder> folders = new ArrayList<>();
    for (Path dir : dirs) {
      if (folders.stream().noneMatch(folder -> holds(folder.root(), dir))) {
        folders.add(new OutputFolder(dir));
      }
      if (whole(dir).equals(whole(settings.input().dir()))
          || holds(to.html().staticDir(), dir)
          || holds(to.html().templates(), dir)) {
        throw new InvalidInputException(
            "The output can't go to " + whole(dir) + ", because the build reads from there.");
      }
    }
    for (OutputFolder folder : clean ? folders : List.<OutputFolder>of()) {
      folder.checkCleanable(
          List.of(
              settings.file(),
              settings.input().dir(),
              to.html().templates(),
              to.html().staticDir()));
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

  private static Path dirOf(Backends to, String name) {
    return name.equals("json") ? to.dataDir() : to.siteDir();
  }

  private static boolean holds(Path outer, Path inner) {
    return whole(inner).startsWith(whole(outer));
  }
}
