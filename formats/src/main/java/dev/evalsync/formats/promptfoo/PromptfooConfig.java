package dev.evalsync.formats.promptfoo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.columns.Reading;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.json.Json;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;

/** What a promptfoo configuration holds beside its tests. */
public final class PromptfooConfig {
  public static final String TESTS = "tests";
  public static final String DEFAULTS = "defaultTest";
  public static final String TEMPLATES = "assertionTemplates";

  static final String FILE = "file://";

  private PromptfooConfig() {}

  public static boolean isUsualName(String path) {
    return path.matches("(.*/)?promptfooconfig[^/]*\\.(ya?ml|json)");
  }

  /** Whether an item under {@code tests} is promptfoo's, given the keys that stand before them. */
  public static boolean isTest(JsonNode item, JsonNode settings) {
    return item.has("vars")
        || item.has("assert")
        || testsFile(item).isPresent()
        || isConfig(settings);
  }

  static boolean isConfig(JsonNode settings) {
    return settings.has(DEFAULTS) || (settings.has("prompts") && settings.has("providers"));
  }

  /** The path, if this value names a file of tests and is no test itself. */
  public static Optional<String> testsFile(JsonNode value) {
    String text = (value.size() <= 2 && value.has("path") ? value.path("path") : value).asText();
    return text.matches("\\w+://.+|\\S+\\.\\w{2,5}(:\\w+)?")
        ? Optional.of(text.replace(FILE, ""))
        : Optional.empty();
  }

  public static boolean matches(String glob, String path) {
    try {
      // For promptfoo, "**/" also matches no folder at all.
      return FileSystems.getDefault()
          .getPathMatcher("glob:" + glob.replace("**/", "**"))
          .matches(Path.of(path));
    } catch (IllegalArgumentException e) {
      return false;
    }
  }

  /**
   * The value, or what the file that it names holds: data if it is JSON or YAML, otherwise text.
   * Empty if that file is code or can't be read.
   */
  static Optional<JsonNode> load(JsonNode value, Reading reading) {
    if (!value.asText().startsWith(FILE)) {
      return Optional.of(value);
    }
    String path = value.asText().substring(FILE.length()).strip();
    if (path.matches("(?i).*\\.([cm]?[jt]s|py|rb|go|pdf)(:\\w+)?")) {
      return Optional.empty();
    }
    try {
      return reading
          .textOf(path)
          .map(
              text ->
                  path.matches("(?i).*\\.(json|ya?ml)")
                      ? Yaml.parse(path, text)
                      : TextNode.valueOf(text));
    } catch (InvalidDatasetException e) {
      return Optional.empty();
    }
  }

  /**
   * The test that all others inherit from. It stays a text if it names a file that can't be read.
   */
  static JsonNode defaults(Reading reading) {
    JsonNode written = reading.settings().path(DEFAULTS);
    return load(written, reading).orElse(written);
  }

  /** The text of all prompts, if they are known, and of the providers' requests. */
  static Optional<String> prompts(Reading reading) {
    JsonNode prompts = reading.settings().path("prompts");
    StringJoiner all = new StringJoiner("\n");
    for (JsonNode prompt : prompts.isArray() ? prompts : List.of(prompts)) {
      JsonNode written =
          prompt.has("raw") ? prompt.path("raw") : prompt.has("id") ? prompt.path("id") : prompt;
      Optional<JsonNode> text =
          load(written, reading).filter(loaded -> Json.text(loaded).contains("{{"));
      if (text.isEmpty()) {
        return Optional.empty();
      }
      all.add(Json.text(text.get()));
    }
    return Optional.of(all.add(Json.valuesText(reading.settings().path("providers"))).toString());
  }
}
