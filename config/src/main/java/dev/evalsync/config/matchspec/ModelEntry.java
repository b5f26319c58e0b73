package dev.evalsync.config.matchspec;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Files;
import java.util.regex.Pattern;

/** Translates a harness's {@code model} into a target. */
record ModelEntry(Matchspec translation, Section model, int timeoutSeconds, int retries) {
  private static final Pattern ENDS_IN_VARIABLE = Pattern.compile("[^$]*\\$\\{\\w+}");

  ObjectNode toTarget(boolean verbatim) {
    String type = model.type("http", "command", "echo", "noop");
    ObjectNode target = Json.object().put("type", type);
    switch (type) {
      case "http" -> http(target);
      case "command" -> command(target);
      default -> {
        model.allow("type", "timeout_seconds");
        return target;
      }
    }
    target.put("timeout", model.count("timeout_seconds").orElse(timeoutSeconds) + "s");
    return verbatim ? target.put("verbatim", true) : target;
  }

  private void http(ObjectNode target) {
    model.allow(
        "type",
        "endpoint",
        "method",
        "headers",
        "api_key_env",
        "request_template",
        "response_path",
        "timeout_seconds");
    if (!model.text("method").orElse("POST").equalsIgnoreCase("POST")) {
      throw model.error(
          "method",
          "can't be carried over: evalsync asks a target with POST. Use that, or a command.");
    }
    target.put(
        "url", model.url("endpoint").orElseThrow(() -> model.missing("endpoint")).toString());
    target.set(
        "body",
        model.has("request_template")
            ? model.raw("request_template")
            : Json.object().put("input", "{{input}}"));
    model.text("response_path").ifPresent(path -> target.put("response_path", path));
    model
        .secret("api_key_env")
        .ifPresent(
            key ->
                target
                    .withObjectProperty("headers_env")
                    .put("Authorization", "Bearer ${" + key.variable() + "}"));
    Section headers = model.section("headers");
    headers
        .asTexts()
        .forEach(
            (name, value) -> {
              boolean secret = ENDS_IN_VARIABLE.matcher(value).matches();
              if (!secret
                  && (value.contains("${")
                      || name.matches("(?i)authorization|cookie|.*api-?key"))) {
                throw headers.error(
                    name,
                    "can't be carried over. Keep its secret in one variable at its end, as in"
                        + " \"Bearer ${TOKEN}\".");
              }
              target.withObjectProperty(secret ? "headers_env" : "headers").put(name, value);
            });
    target.put("attempts", retries + 1);
  }

  private void command(ObjectNode target) {
    model.allow("type", "command", "input_via", "timeout_seconds");
    if (!model.raw("command").isArray()) {
      throw model.error("command", "must be a list, such as [python3, model.py].");
    }
    for (String word : model.texts("command")) {
      // The command runs in the project's folder, and its script may lie beside the harness.
      boolean besideHarness =
          word.matches("[\\w./-]+\\.\\w+")
              && !Files.exists(translation.folder().resolve(word))
              && Files.isRegularFile(model.beside(word));
      target
          .withArrayProperty("command")
          .add(besideHarness ? "./" + translation.relative(model.beside(word)) : word);
    }
    target.put("stdin", "text");
    model.oneOf("input_via", "stdin", "arg", "env").ifPresent(via -> target.put("input_via", via));
    if (retries > 0) {
      translation.note(model, "retries is not used for a command. A call that fails is errored.");
    }
  }
}
