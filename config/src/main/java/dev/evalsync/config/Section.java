package dev.evalsync.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.Yaml;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.text.similarity.LevenshteinDistance;

/**
 * One mapping of the configuration. Every error names the file, the key and what would be right.
 */
public final class Section {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9})\\s*(ms|s|m|h|d)?");
  private static final Map<String, Duration> UNITS =
      Map.of(
          "ms",
          Duration.ofMillis(1),
          "s",
          Duration.ofSeconds(1),
          "m",
          Duration.ofMinutes(1),
          "h",
          Duration.ofHours(1),
          "d",
          Duration.ofDays(1));

  private static final Set<String> OPENAI_SERVERS = Set.of("azure", "ollama", "openrouter", "vllm");

  private final Path file;
  private final Function<String, Secret> secrets;
  private final String place;
  private final JsonNode node;

  private Section(Path file, Function<String, Secret> secrets, String place, JsonNode node) {
    this.file = file;
    this.secrets = secrets;
    this.place = place;
    this.node = node;
    if (!node.isObject() && !node.isNull() && !node.isMissingNode()) {
      throw new InvalidInputException(
          file + ": " + (place.isEmpty() ? "The file" : place) + " must hold keys and values.");
    }
  }

  /** The file's top level; a file that is not there is empty. */
  public static Section read(Path file, Function<String, Secret> secrets) {
    try {
      return new Section(
          file,
          secrets,
          "",
          Files.exists(file) ? Yaml.parse(file.toString(), UnicodeFile.read(file)) : Json.object());
    } catch (IOException e) {
      throw new InvalidInputException(file + " can't be read as UTF-8 text.", e);
    }
  }

  /** Refuses any other key. Call it first, so a misspelt key is not reported as a missing one. */
  public Section allow(String... keys) {
    for (String key : keys()) {
      if (!List.of(keys).contains(key)) {
        String hint =
            List.of(keys).contains(key + "_env")
                ? "Secrets are never written here: name an environment variable with "
                    + key
                    + "_env."
                : "Did you mean " + nearest(key, List.of(keys)) + "?";
        throw error(key, "is not a known key. " + hint);
      }
    }
    return this;
  }

  public List<String> keys() {
    return node.properties().stream().map(Map.Entry::getKey).toList();
  }

  public boolean has(String key) {
    return node.hasNonNull(key);
  }

  /** The value as it stands, for what has no fixed shape. */
  public JsonNode raw(String key) {
    return node.path(key);
  }

  /** The mapping under a key; an empty one if the key is absent. */
  public Section section(String key) {
    return new Section(file, secrets, name(key), node.path(key));
  }

  public List<Section> sections(String key) {
    if (has(key) && !node.get(key).isArray()) {
      throw error(key, "must be a list.");
    }
    return IntStream.range(0, node.path(key).size())
        .mapToObj(i -> new Section(file, secrets, name(key) + "[" + i + "]", node.get(key).get(i)))
        .toList();
  }

  public Optional<String> text(String key) {
    if (node.path(key).isContainerNode()) {
      throw error(key, "must be a single value.");
    }
    return has(key) ? Optional.of(node.get(key).asText()) : Optional.empty();
  }

  public String required(String key) {
    return text(key).filter(value -> !value.isBlank()).orElseThrow(() -> missing(key));
  }

  /** A list of values; a single value is a list of one. */
  public List<String> texts(String key) {
    if (!node.path(key).isArray()) {
      return text(key).stream().toList();
    }
    List<String> values = new ArrayList<>();
    node.get(key).forEach(value -> values.add(Json.text(value)));
    return values;
  }

  /** All keys of this mapping, each with a single value. */
  public Map<String, String> asTexts() {
    Map<String, String> values = new LinkedHashMap<>();
    keys().forEach(key -> values.put(key, required(key)));
    return values;
  }

  public Optional<String> oneOf(String key, String... choices) {
    Optional<String> value = text(key);
    if (value.isPresent() && !List.of(choices).contains(value.get())) {
      throw error(
          key,
          "must be one of "
              + String.join(", ", choices)
              + ". Did you mean "
              + nearest(value.get(), List.of(choices))
              + "?");
    }
    return value;
  }

  /**
   * The {@code type} that decides which other keys are known. If it is absent, it may be misspelt.
   */
  String type(String... choices) {
    for (String key : has("type") ? List.<String>of() : keys()) {
      if (LevenshteinDistance.getDefaultInstance().apply(key, "type") <= 2) {
        throw error(key, "is not a known key. Did you mean type?");
      }
    }
    if (text("type").filter(OPENAI_SERVERS::contains).isPresent()) {
      throw error("type", "must be openai for this server, with its address as base_url.");
    }
    return oneOf("type", choices)
        .orElseThrow(
            () ->
                error("type", "is missing. It must be one of " + String.join(", ", choices) + "."));
  }

  public Optional<Boolean> flag(String key) {
    return oneOf(key, "true", "false").map(Boolean::valueOf);
  }

  public Optional<Integer> whole(String key, int min, int max) {
    return text(key)
        .map(
            value -> {
              if (!value.matches("\\d{1,10}")
                  || Long.parseLong(value) < min
                  || Long.parseLong(value) > max) {
                throw error(key, "must be a whole number from " + min + " to " + max + ".");
              }
              return Integer.valueOf(value);
            });
  }

  public Optional<Double> share(String key) {
    return text(key)
        .map(
            value -> {
              if (!value.matches("\\d*\\.?\\d+") || Double.parseDouble(value) > 1) {
                throw error(key, "must be a number from 0 to 1, such as 0.8.");
              }
              return Double.valueOf(value);
            });
  }

  /** A bare number is seconds. */
  public Optional<Duration> duration(String key) {
    return text(key)
        .map(
            value -> {
              Matcher parts = DURATION.matcher(value);
              if (!parts.matches() || Long.parseLong(parts.group(1)) == 0) {
                throw error(
                    key, "must be a duration above zero, such as 500ms, 60s, 5m, 12h or 1d.");
              }
              return requireNonNull(UNITS.get(requireNonNullElse(parts.group(2), "s")))
                  .multipliedBy(Long.parseLong(parts.group(1)));
            });
  }

  /** A path, relative to the configuration file. */
  public Optional<Path> path(String key) {
    return text(key).map(this::beside);
  }

  public Path beside(String path) {
    return file.resolveSibling(path);
  }

  public Optional<URI> url(String key) {
    return text(key).map(value -> WebUrl.parse(value).orElseThrow(() -> error(key, WebUrl.RULE)));
  }

  /** The secret in the variable that the key names. */
  public Optional<Secret> secret(String key) {
    return text(key)
        .map(
            variable -> {
              // The value is not repeated: it may be the secret itself, pasted by mistake.
              if (!variable.matches("[A-Za-z_][A-Za-z0-9_]*")) {
                throw error(key, "must be the name of an environment variable, not its value.");
              }
              return secrets.apply(variable);
            });
  }

  /** The environment that this was read with. */
  Variables variables() {
    return new Variables(secrets);
  }

  public InvalidInputException missing(String key) {
    return error(key, "is missing.");
  }

  public InvalidInputException error(String key, String complaint) {
    return new InvalidInputException(file + ": " + name(key) + " " + complaint);
  }

  private String name(String key) {
    return place.isEmpty() ? key : place + "." + key;
  }

  /** What a misspelt word most likely stands for. */
  public static String nearest(String word, Collection<String> known) {
    return Collections.min(
        known,
        Comparator.comparing(other -> LevenshteinDistance.getDefaultInstance().apply(word, other)));
  }
}
