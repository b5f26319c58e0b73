package dev.evalsync.config.matchspec;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.formats.rows.MatchspecFiles;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A suite file, or harness files, as evalsync's configuration. Each harness becomes a dataset.
 *
 * @param file the suite file or the first harness
 * @param keys those of an {@code evalsync.yml} in {@code folder}
 * @param notes the settings that have no equal here, and change no score
 */
public record Matchspec(Path file, Path folder, ObjectNode keys, List<String> notes) {
  public static final String USUAL_FILE = "matchspec.yml";
  static final List<String> CALL_KEYS =
      List.of("concurrency", "timeout_seconds", "retries", "retry_delay_ms");
  // Datasets can be large, and configuration is not.
  private static final long MAX_BYTES = 4 << 20;

  /** Whether this is a suite file, a harness, or a folder of nothing but harnesses. */
  public static boolean isAt(Path path) {
    List<Path> files = filesAt(path);
    return !files.isEmpty()
        && files.stream()
            .allMatch(
                file -> {
                  JsonNode top = peek(file);
                  return MatchspecFiles.isHarness(top)
                      || (file.equals(path) && MatchspecFiles.isSuiteFile(top));
                });
  }

  /** A suite file marks its project's folder. A harness is run from the current one. */
  public static Path folderOf(Path path, Path current) {
    return MatchspecFiles.isSuiteFile(peek(path))
        ? path.toAbsolutePath().resolveSibling(".")
        : current;
  }

  private static List<Path> filesAt(Path path) {
    if (!Files.isDirectory(path)) {
      return List.of(path);
    }
    try (Stream<Path> entries = Files.list(path)) {
      return entries
          .filter(entry -> !String.valueOf(entry.getFileName()).matches("(?i)\\..*|readme.*"))
          .sorted()
          .toList();
    } catch (IOException e) {
      return List.of();
    }
  }

  /** What can't be read is left to the reader of rows, which says why. */
  private static JsonNode peek(Path file) {
    try {
      if (String.valueOf(file.getFileName()).matches("(?i).*\\.ya?ml")
          && Files.isRegularFile(file)
          && Files.size(file) <= MAX_BYTES) {
        String text = UnicodeFile.read(file);
        return text.contains("graders") || text.contains("suites") || text.contains("model")
            ? Yaml.parse(file.toString(), text)
            : Json.object();
      }
    } catch (IOException | InvalidInputException e) {
      return Json.object();
    }
    return Json.object();
  }

  /**
   * Translates.
   *
   * @param suite the only one to take; by default all
   * @param folder where commands run, and what paths are relative to
   */
  public static Matchspec read(
      Path path, Optional<String> suite, Path folder, Function<String, Secret> variables) {
    List<Path> files = filesAt(path);
    Matchspec translation =
        new Matchspec(
            files.get(0), folder.toAbsolutePath().normalize(), Json.object(), new ArrayList<>());
    Section top = Section.read(files.get(0), variables);
    Section none = top.withKeys(Json.object());
    Function<String, Optional<String>> overrides =
        key ->
            top.variables()
                .first("MATCHSPEC_" + key.replace('.', '_').toUpperCase(Locale.ROOT))
                .map(Secret::reveal);
    if (top.has("suites")) {
      translation.addSuites(top.withOverrides(overrides), suite, variables);
    } else if (suite.isPresent()) {
      throw new InvalidInputException(
          path
              + " is a harness, and has no suites. Leave out --suite, or name "
              + USUAL_FILE
              + ".");
    } else {
      Section defaults = none.withOverrides(overrides).section("defaults");
      files.forEach(
          file ->
              new Harness(translation, Section.read(file, variables), defaults, none, none)
                  .add(""));
    }
    return translation;
  }

  private void addSuites(Section top, Optional<String> wanted, Function<String, Secret> variables) {
    requireVersion(top.allow("version", "suites", "defaults", "output", "statistics"));
    if (top.has("output")) {
      note(
          top,
          "output is not used. Runs are saved under .evalsync; write a report with --output FILE.");
    }
    List<Section> suites = top.sections("suites");
    List<String> names = suites.stream().map(suite -> suite.required("name")).toList();
    if (names.isEmpty() || !names.contains(wanted.orElse(names.get(0)))) {
      throw top.error(
          "suites",
          wanted
              .map(
                  name ->
                      "has none called \""
                          + name
                          + "\". Its suites are "
                          + String.join(", ", names)
                          + ".")
              .orElse("is empty."));
    }
    for (Section suite : suites) {
      suite.allow("name", "harnesses", "description", "tags", "thresholds", "statistics");
      if (wanted.orElse(suite.required("name")).equals(suite.required("name"))) {
        addSuite(top, suite, variables);
      }
    }
  }

  private void addSuite(Section top, Section suite, Function<String, Secret> variables) {
    if (suite.texts("harnesses").isEmpty()) {
      throw suite.missing("harnesses");
    }
    Set<String> graders = new TreeSet<>(Set.of("overall"));
    for (String name : suite.texts("harnesses")) {
      Path harness = suite.beside(name);
      if (!Files.isRegularFile(harness)) {
        throw suite.error("harnesses", "names " + name + ", and there is no such file.");
      }
      // A harness can be in several suites, with other thresholds in each.
      boolean shared =
          top.sections("suites").stream()
                  .filter(
                      other ->
                          other.texts("harnesses").stream()
                              .map(other::beside)
                              .map(Path::normalize)
                              .anyMatch(harness.normalize()::equals))
                  .count()
              > 1;
      graders.addAll(
          new Harness(
                  this,
                  Section.read(harness, variables),
                  top.section("defaults"),
                  suite,
                  top.section("statistics"))
              .add(shared ? suite.required("name") + "." : ""));
    }
    suite.section("thresholds").allowAll(graders);
  }

  static void requireVersion(Section top) {
    if (!top.required("version").equals("1")) {
      throw top.error("version", "must be 1, the only version that is known.");
    }
  }

  void note(Section where, String text) {
    String line = where.file().getFileName() + ": " + text;
    if (!notes.contains(line)) {
      notes.add(line);
    }
  }

  /** All datasets share one judge and one embedding server. */
  void setOnce(String key, ObjectNode value, Section where, String field) {
    ObjectNode known = keys.withObjectProperty(key);
    if (known.has("model")
        && Stream.of("type", "base_url", "model", "api_key_env")
            .anyMatch(part -> !known.path(part).equals(value.path(part)))) {
      throw where.error(
          field,
          "can't be carried over: an earlier grader names another server or model, and one run has"
              + " one. Use the same in all, or run the harnesses one by one.");
    }
    known.setAll(value);
  }

  String relative(Path path) {
    return folder
        .relativize(path.toAbsolutePath().normalize())
        .toString()
        .replace(File.separatorChar, '/');
  }

  /** The keys as a section, whose errors name the file that they came from. */
  public Section root(Function<String, Secret> variables) {
    return Section.of(folder.resolve(String.valueOf(file.getFileName())), keys, variables);
  }

  /** The text of {@code evalsync.yml}. */
  public String text() {
    return Stream.concat(Stream.of("Translated from " + relative(file) + "."), notes.stream())
            .map(line -> "# " + Texts.oneLine(line) + "\n")
            .collect(Collectors.joining())
        + Yaml.document(keys);
  }

  /** The file that is meant when no path is given. */
  public static Path usualFile(Map<String, String> variables) {
    return Path.of(variables.getOrDefault("MATCHSPEC_CONFIG", USUAL_FILE));
  }
}
