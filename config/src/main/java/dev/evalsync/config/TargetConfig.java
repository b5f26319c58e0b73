package dev.evalsync.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.Endpoint;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.models.ServerAddress;
import dev.evalsync.judge.targets.ChatTarget;
import dev.evalsync.judge.targets.CommandTarget;
import dev.evalsync.judge.targets.HttpTarget;
import dev.evalsync.judge.targets.RecordedTarget;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.judge.targets.Template;
import dev.evalsync.judge.targets.ValuePath;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * {@code target:}. Its keys are checked at once; its files and secrets only when it is opened.
 *
 * @param identity differs whenever a setting does that can change an answer
 */
public record TargetConfig(String identity, Function<Endpoints, Target> opener) {
  private static final String ROLE = "target";

  public Target open(Endpoints servers) {
    return opener.apply(servers);
  }

  public static TargetConfig recorded(Path file) {
    return new TargetConfig(
        "recorded:" + file.toAbsolutePath().normalize(), servers -> new RecordedTarget(file));
  }

  static TargetConfig read(Section target) {
    String type = ModelConfig.type(target, "recorded", "openai", "anthropic", "http", "command");
    if (type.equals("recorded")) {
      return recorded(
          target.allow("type", "file").path("file").orElseThrow(() -> target.missing("file")));
    }
    ObjectNode settings = Json.object();
    target.keys().forEach(key -> settings.set(key, target.raw(key)));
    return new TargetConfig(
        Hashes.of(settings.remove(ModelConfig.POLICY_KEYS).without("api_key_env")),
        switch (type) {
          case "http" -> http(target);
          case "command" -> command(target);
          default -> chat(target);
        });
  }

  private static Function<Endpoints, Target> chat(Section target) {
    ModelConfig model = ModelConfig.read(target, "system", "prompt");
    Optional<String> system = target.text("system");
    Optional<Template> prompt = target.text("prompt").map(Template::new);
    return servers -> new ChatTarget(model.open(servers, ROLE), system, prompt);
  }

  private static Function<Endpoints, Target> command(Section target) {
    target.allow("type", "command", "stdin", "timeout");
    if (!target.raw("command").isArray() || target.texts("command").isEmpty()) {
      throw target.error(
          "command", "must be a list, such as [python3, agent.py]. No shell reads it.");
    }
    CommandTarget command =
        new CommandTarget(
            target.texts("command"),
            target.beside(".").toAbsolutePath().normalize(),
            ModelConfig.timeout(target),
            target.oneOf("stdin", "auto", "json").filter("json"::equals).isPresent());
    return servers -> command;
  }

  private static Function<Endpoints, Target> http(Section target) {
    target.allow(
        Stream.concat(
                Stream.of(
                    "type",
                    "url",
                    "body",
                    "headers",
                    "headers_env",
                    "response_path",
                    "context_path",
                    "tool_calls_path"),
                ModelConfig.POLICY_KEYS.stream())
            .toArray(String[]::new));
    URI url = target.url("url").orElseThrow(() -> target.missing("url"));
    Template body = body(target);
    CallPolicy policy = ModelConfig.policy(target);
    Map<String, String> plain = plainHeaders(target.section("headers"));
    Section named = target.section("headers_env");
    Map<String, Secret> secret = new HashMap<>();
    headerNames(named)
        .forEach(
            name -> secret.put(name, named.secret(name).orElseThrow(() -> named.missing(name))));
    Optional<ValuePath> answer = target.text("response_path").map(ValuePath::of);
    ValuePath context = ValuePath.of(target.text("context_path").orElse("context"));
    ValuePath toolCalls = ValuePath.of(target.text("tool_calls_path").orElse("tool_calls"));
    return servers -> {
      Map<String, String> headers = new HashMap<>(plain);
      secret.forEach((name, value) -> headers.put(name, ServerAddress.headerValue(value)));
      ServerAddress address = new ServerAddress(url, headers, List.copyOf(secret.values()));
      return new HttpTarget(
          servers.endpoint(ROLE, address, Endpoint.Kind.SERVICE, policy, body::sample),
          body,
          answer,
          context,
          toolCalls);
    };
  }

  private static Template body(Section target) {
    Template body =
        target.raw("body").isContainerNode()
            ? Template.ofJson(target.raw("body"))
            : new Template(target.text("body").orElse("{{inputs}}"));
    try {
      Json.parse(body.sample());
    } catch (JsonProcessingException e) {
      throw target.error(
          "body",
          "must be JSON, such as {question: \"{{input}}\"}: "
              + Texts.oneLine(e.getOriginalMessage()));
    }
    return body;
  }

  private static Map<String, String> plainHeaders(Section headers) {
    for (String name : headerNames(headers)) {
      if (name.matches("(?i)authorization|cookie|.*api-?key")) {
        throw headers.error(
            name, "is a secret. Name an environment variable for it under headers_env.");
      }
      if (!ServerAddress.isHeaderValue(headers.required(name))) {
        throw headers.error(name, "must be one line of ASCII text.");
      }
    }
    return headers.asTexts();
  }

  private static List<String> headerNames(Section headers) {
    for (String name : headers.keys()) {
      if (!name.matches("[\\w-]+")
          || name.matches("(?i)host|connection|content-length|expect|upgrade|transfer-encoding")) {
        throw headers.error(name, "is not a header that can be set.");
      }
    }
    return headers.keys();
  }
}
