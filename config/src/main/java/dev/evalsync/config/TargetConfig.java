package dev.evalsync.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.Endpoint;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.models.ExtraHeaders;
import dev.evalsync.judge.models.ModelSettings;
import dev.evalsync.judge.models.Provider;
import dev.evalsync.judge.targets.ChatTarget;
import dev.evalsync.judge.targets.CommandTarget;
import dev.evalsync.judge.targets.HttpTarget;
import dev.evalsync.judge.targets.RecordedTarget;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.judge.targets.Template;
import dev.evalsync.judge.targets.ValuePath;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * {@code target:}. Its keys are checked at once; its files and secrets only when it is opened.
 *
 * @param identity differs whenever a setting does that can change an answer
 */
public record TargetConfig(String identity, Function<Endpoints, Target> opener) {
  private static final String ROLE = "target";

  public Target open(Endpoints endpoints) {
    return opener.apply(endpoints);
  }

  public static TargetConfig recorded(Path file) {
    return new TargetConfig(
        "recorded:" + file.toAbsolutePath().normalize(), endpoints -> new RecordedTarget(file));
  }

  static TargetConfig read(Section target) {
    String type =
        ModelConfig.type(target, List.of("recorded"), Provider.types(), List.of("http", "command"));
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
    ModelSettings model = ModelConfig.read(target, "system", "prompt");
    Optional<String> system = target.text("system");
    Optional<Template> prompt = target.text("prompt").map(Template::new);
    return endpoints -> new ChatTarget(new ChatModel(endpoints, ROLE, model), system, prompt);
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
    return endpoints -> command;
  }

  private static Function<Endpoints, Target> http(Section target) {
    List<String> ownKeys =
        List.of("type", "url", "body", "response_path", "context_path", "tool_calls_path");
    target.allowAll(ownKeys, ModelConfig.HEADER_KEYS, ModelConfig.POLICY_KEYS);
    URI url = target.url("url").orElseThrow(() -> target.missing("url"));
    Template body = body(target);
    CallPolicy policy = ModelConfig.policy(target);
    ExtraHeaders headers = ModelConfig.headers(target);
    Optional<ValuePath> answer = target.text("response_path").map(ValuePath::of);
    ValuePath context = ValuePath.of(target.text("context_path").orElse("context"));
    ValuePath toolCalls = ValuePath.of(target.text("tool_calls_path").orElse("tool_calls"));
    return endpoints -> {
      ServerAddress address = headers.addTo(ServerAddress.of(url));
      Endpoint endpoint = endpoints.open(ROLE, address, Optional.empty(), policy, body::sample);
      return new HttpTarget(endpoint, body, answer, context, toolCalls);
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
}
