package dev.evalsync.formats.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One mapping of a configuration file. Every error names the file, the key and what would be right.
 *
 * <pre>{@code
 * Section git = Section.read(file, secrets).section("git").allow("url", "poll");
 * Duration poll = git.duration("poll").orElse(Duration.ofMinutes(1));
 * }</pre>
 *
 * <p>A caller either refuses unknown keys up front with {@link #allow}, or reads what it knows and
 * then reports the rest with {@link #warnings}. A section remembers which keys were read, so it is
 * not thread-safe.
 */
public final class Section {
  /** A setting that is ignored. {@code key} is its full name, such as {@code passes.sort.by}. */
  public record Warning(String key, String message) {}

  private static final Pattern DURATION = Pattern.compile("(\\d{1,9})\\s*(ms|s|m|h|d)?");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "ms", ChronoUnit.MILLIS,
          "s", ChronoUnit.SECONDS,
          "m", ChronoUnit.MINUTES,
          "h", ChronoUnit.HOURS,
          "d", ChronoUnit.DAYS);

  /** Commas separate items, except inside the braces of a glob such as {@code *.{md,csv}}. */
  private static final Pattern BETWEEN_ITEMS = Pattern.compile("\\s*,\\s*(?![^{]*})");

  /**
   * What all sections of one file share.
   *
   * @param overrides gives the text that replaces a key's value, by the key's full name
   */
  private record Source(
      Path file,
      Function<String, Secret> secrets,
      Function<String, Optional<String>> overrides,
      List<Warning> warnings,
      KeyListener listener) {}

  private final Source source;
  private final String place;
  private final JsonNode node;
  private final Set<String> keysRead = new HashSet<>();
  private final Map<String, Section> children = new LinkedHashMap<>();

  private Section(Source source, String place, JsonNode node) {
    this.source = source;
    this.place = place;
    this.node = node;
    if (!node.isObject() && !node.isNull() && !node.isMissingNode()) {
      throw new InvalidInputException(
          file() + ": " + (place.isEmpty() ? "The file" : place) + " must hold keys and values.");
    }
  }

  /** Reads the top level of a YAML file. A file that does not exist is empty. */
  public static Section read(Path file, Function<String, Secret> secrets) {
    try {
      return new Section(
          new Source(file, secrets, name -> Optional.empty(), new ArrayList<>(), KeyListener.NONE),
          "",
          Files.exists(file) ? Yaml.parse(file.toString(), UnicodeFile.read(file)) : Json.object());
    } catch (IOException e) {
      throw new InvalidInputException(file + " can't be read as UTF-8 text.", e);
    }
  }

  /** Keys that were made in memory, read as if they stood in this file. */
  public static Section of(Path file, JsonNode keys, Function<String, Secret> secrets) {
    return new Section(
        new Source(file, secrets, name -> Optional.empty(), new ArrayList<>(), KeyListener.NONE),
        "",
        keys);
  }

  /** A section at the same place in the same file, which holds other keys. */
  public Section withKeys(JsonNode keys) {
    return new Section(source, place, keys);
  }

  /**
   * A fresh view of this section in which variables or flags take precedence over the file.
   *
   * @param overrides is asked for each key by its path below this section, such as {@code site.url}
   */
  public Section withOverrides(Function<String, Optional<String>> overrides) {
    int prefix = name("").length();
    Function<String, Optional<String>> byFullName = name -> overrides.apply(name.substring(prefix));
    return new Section(
        new Source(file(), source.secrets, byFullName, new ArrayList<>(), source.listener),
        place,
        node);
  }

  /** A fresh view of this section, whose readers the listener hears. */
  public Section heardBy(KeyListener listener) {
    return new Section(
        new Source(file(), source.secrets, source.overrides, new ArrayList<>(), listener),
        place,
        node);
  }

  private void takes(String key, String type) {
    source.listener.takes(name(key), () -> Json.object().put("type", type));
  }

  public Path file() {
    return source.file;
  }

  /** Refuses any other key. Call it first, so a misspelt key is not reported as a missing one. */
  public Section allow(String... keys) {
    return allowAll(List.of(keys));
  }

  /** Like {@link #allow}, for keys that come in several groups. */
  @SafeVarargs
  public final Section allowAll(Collection<String>... groups) {
    List<String> known = Stream.of(groups).flatMap(Collection::stream).toList();
    source.listener.allows(place, known);
    for (String key : keys()) {
      if (!known.contains(key)) {
        throw error(key, "is not a known key." + hint(key, known));
      }
    }
    return this;
  }

  private static String hint(String key, List<String> known) {
    if (known.contains(key + "_env")) {
      return " Secrets are never written here: name an environment variable with " + key + "_env.";
    }
    String suggestion = Spelling.didYouMean(key, known);
    return suggestion.isEmpty() ? " The keys are " + String.join(", ", known) + "." : suggestion;
  }

  public void warn(String key, String complaint) {
    source.warnings.add(new Warning(name(key), name(key) + " " + complaint));
  }

  /** The warnings so far, and one for each key here or below that was never read. Call it last. */
  public List<Warning> warnings() {
    for (String key : keys()) {
      if (!keysRead.contains(key)) {
        warn(key, "is not a supported key, and is ignored." + Spelling.didYouMean(key, keysRead));
      }
    }
    children.values().forEach(Section::warnings);
    return source.warnings;
  }

  public List<String> keys() {
    return node.propertyStream().map(Map.Entry::getKey).toList();
  }

  public boolean has(String key) {
    JsonNode value = raw(key);
    return !value.isMissingNode() && !value.isNull();
  }

  /** The value as it is written, for a setting that has no fixed shape. */
  public JsonNode raw(String key) {
    keysRead.add(key);
    Optional<JsonNode> override = source.overrides.apply(name(key)).map(TextNode::valueOf);
    return override.orElse(node.path(key));
  }

  /** The mapping under a key; an empty one if the key is absent. */
  public Section section(String key) {
    return section(key, raw(key));
  }

  /** The mapping that a key's short form stands for, such as {@code {enabled: true}} for true. */
  public Section section(String key, JsonNode expanded) {
    return children.computeIfAbsent(key, unused -> new Section(source, name(key), expanded));
  }

  public List<Section> sections(String key) {
    takes(key, "array");
    JsonNode list = raw(key);
    if (has(key) && !list.isArray()) {
      throw error(key, "must be a list.");
    }
    List<Section> items = new ArrayList<>();
    for (JsonNode item : list) {
      String itemKey = key + "[" + items.size() + "]";
      if (!item.isObject()) {
        throw error(itemKey, "must hold keys and values.");
      }
      items.add(section(itemKey, item));
    }
    return items;
  }

  public Optional<String> text(String key) {
    if (raw(key).isContainerNode()) {
      throw error(key, "must be a single value.");
    }
    return has(key) ? Optional.of(raw(key).asText()) : Optional.empty();
  }

  public String required(String key) {
    return text(key).filter(value -> !value.isBlank()).orElseThrow(() -> missing(key));
  }

  /** A list of values; a single value is a list of one. */
  public List<String> texts(String key) {
    return raw(key).isArray()
        ? raw(key).valueStream().map(Json::text).toList()
        : text(key).stream().toList();
  }

  /** A list, or one text with commas between its items, which is how a variable gives a list. */
  public Optional<List<String>> commaList(String key) {
    if (raw(key).isObject()) {
      throw error(key, "must be a list.");
    }
    return raw(key).isArray()
        ? Optional.of(texts(key))
        : text(key).map(items -> List.of(BETWEEN_ITEMS.split(items.strip())));
  }

  /** All keys of this mapping, each with a single value. */
  public Map<String, String> asTexts() {
    Map<String, String> values = new LinkedHashMap<>();
    keys().forEach(key -> values.put(key, required(key)));
    return values;
  }

  public Optional<String> oneOf(String key, String... choices) {
    source.listener.takes(
        name(key),
        () ->
            Json.object()
                .set(
                    "enum",
                    Json.array().addAll(Stream.of(choices).map(TextNode::valueOf).toList())));
    Optional<String> value = text(key);
    if (value.isPresent() && !List.of(choices).contains(value.get())) {
      String hint = Spelling.didYouMean(value.get(), List.of(choices));
      throw error(key, "must be one of " + String.join(", ", choices) + "." + hint);
    }
    return value;
  }

  /** The required key {@code type}, which decides what other keys the mapping may have. */
  public String type(String... choices) {
    for (String key : has("type") ? List.<String>of() : keys()) {
      if (Spelling.edits(key, "type") <= 2) {
        throw error(key, "is not a known key." + Spelling.didYouMean(key, List.of("type")));
      }
    }

    return oneOf("type", choices)
        .orElseThrow(
            () ->
                error("type", "is missing. It must be one of " + String.join(", ", choices) + "."));
  }

  public Optional<Boolean> flag(String key) {
    takes(key, "boolean");
    return oneOf(key, "true", "false").map(Boolean::valueOf);
  }

  public Optional<Integer> whole(String key, int min, int max) {
    source.listener.takes(
        name(key),
        () -> Json.object().put("type", "integer").put("minimum", min).put("maximum", max));
    Predicate<String> valid =
        value ->
            value.matches("\\d{1,10}")
                && Long.parseLong(value) >= min
                && Long.parseLong(value) <= max;
    return checked(key, valid, "must be a whole number from " + min + " to " + max + ".")
        .map(Integer::valueOf);
  }

  /** A whole number with no upper limit worth naming. */
  public Optional<Integer> count(String key) {
    takes(key, "integer");
    return checked(key, value -> value.matches("\\d{1,9}"), "must be a whole number, 0 or more.")
        .map(Integer::valueOf);
  }

  public Optional<Double> number(String key) {
    takes(key, "number");
    return checked(
            key, value -> value.matches("\\d{0,6}\\.?\\d{1,20}"), "must be a number, 0 or more.")
        .map(Double::valueOf);
  }

  /** A number from 0 to 1. */
  public Optional<Double> share(String key) {
    source.listener.takes(
        name(key), () -> Json.object().put("type", "number").put("minimum", 0).put("maximum", 1));
    Predicate<String> valid =
        value -> value.matches("\\d*\\.?\\d+") && Double.parseDouble(value) <= 1;
    return checked(key, valid, "must be a number from 0 to 1, such as 0.8.").map(Double::valueOf);
  }

  /** A bare number is seconds. */
  public Optional<Duration> duration(String key) {
    return text(key).map(value -> parseDuration(key, value));
  }

  private Duration parseDuration(String key, String value) {
    Matcher parts = DURATION.matcher(value);
    if (!parts.matches() || Long.parseLong(parts.group(1)) == 0) {
      throw error(key, "must be a duration above zero, such as 500ms, 60s, 5m, 12h or 1d.");
    }
    ChronoUnit unit = requireNonNull(UNITS.get(requireNonNullElse(parts.group(2), "s")));
    return Duration.of(Long.parseLong(parts.group(1)), unit);
  }

  /** A path, relative to the configuration file. */
  public Optional<Path> path(String key) {
    return text(key).map(this::beside);
  }

  /** Resolves a path against the folder of the configuration file. */
  public Path beside(String path) {
    return file().resolveSibling(path);
  }

  public Optional<URI> url(String key) {
    return text(key).map(value -> WebUrl.parse(value).orElseThrow(() -> error(key, WebUrl.RULE)));
  }

  /** The secret in the variable that the key names. */
  public Optional<Secret> secret(String key) {
    return checked(
            key,
            variable -> variable.matches("[A-Za-z_][A-Za-z0-9_]*"),
            "must be the name of an environment variable, not its value.")
        .map(source.secrets);
  }

  public Secret requiredSecret(String key) {
    return secret(key).orElseThrow(() -> missing(key));
  }

  /** The environment that this section was read with. */
  public Variables variables() {
    return new Variables(source.secrets);
  }

  /** The error never repeats the value, which may be a secret that was pasted by mistake. */
  private Optional<String> checked(String key, Predicate<String> valid, String complaint) {
    Optional<String> value = text(key);
    if (value.isPresent() && !valid.test(value.get())) {
      throw error(key, complaint);
    }
    return value;
  }

  public InvalidInputException missing(String key) {
    return error(key, "is missing.");
  }

  public InvalidInputException error(String key, String complaint) {
    return new InvalidInputException(file() + ": " + name(key) + " " + complaint);
  }

  private String name(String key) {
    return place.isEmpty() ? key : place + "." + key;
  }
}
