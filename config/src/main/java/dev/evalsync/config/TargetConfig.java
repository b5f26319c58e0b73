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
import dev.evalsync.judge.targets.FunctionHost;
import dev.evalsync.judge.targets.HttpTarget;
import dev.evalsync.judge.targets.PersistentTarget;
import dev.evalsync.judge.targets.PromptText;
import dev.evalsync.judge.targets.RecordedTarget;
import dev.evalsync.judge.targets.ReplyReader;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.judge.targets.TargetCaller;
import dev.evalsync.judge.targets.Template;
import dev.evalsync.judge.targets.TrivialTarget;
import dev.evalsync.judge.targets.ValuePath;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code target:}. Its keys are checked at once; its files and secrets only when it is opened.
 *
 * @param name what reports call it
 * @param identity differs whenever a setting does that can change an answer
 */
public record TargetConfig(
    String name, String identity, Opener opener, TargetVersioning versioning) {
  public TargetConfig(String name, String identity, Opener opener) {
    this(name, identity, opener, TargetVersioning.NONE);
  }

  private static final String ROLE = "target";
  private static final List<String> PATH_KEYS =
      List.of("response_path", "context_path", "tool_calls_path");

  /**
   * Opens the target. {@code log} takes what its process prints, and {@code commit} is given if no
   * other will be tested.
   */
  public interface Opener {
    Target open(Endpoints endpoints, Consumer<String> log, Optional<String> commit);
  }

  public TargetCaller open(Endpoints endpoints, Consumer<String> log, Optional<String> commit) {
    return new TargetCaller(name, opener.open(endpoints, log, commit));
  }

  /** The entries of {@code targets:}, which reports call by their names. */
  static Map<String, TargetConfig> readNamed(Section targets) {
    Map<String, TargetConfig> named = new LinkedHashMap<>();
    for (String name : targets.keys()) {
      if (!name.matches("[\\w.-]+")) {
        throw targets.error(
            name, "can't name a target. Use letters, digits, dots, dashes and underscores.");
      }
      TargetConfig target = read(targets.section(name));
      named.put(
          name,
          new TargetConfig(
              name + " (" + target.name() + ")",
              target.identity(),
              target.opener(),
              target.versioning()));
    }
    return named;
  }

  public static TargetConfig recorded(Path file) {
    return new TargetConfig(
        "recorded:" + file.getFileName(),
        "recorded:" + file.toAbsolutePath().normalize(),
        (endpoints, log, commit) -> new RecordedTarget(file));
  }

  static TargetConfig read(Section target) {
    String type =
        ModelConfig.type(
            target,
            List.of("recorded"),
            Provider.types(),
            List.of("http", "command", "python", "node", "echo", "noop"));
    if (type.equals("echo") || type.equals("noop")) {
      target.allow("type");
      return new TargetConfig(
          type,
          type,
          (endpoints, log, commit) -> TrivialTarget.valueOf(type.toUpperCase(Locale.ROOT)));
    }
    if (type.equals("recorded")) {
      return recorded(
          target.allow("type", "file").path("file").orElseThrow(() -> target.missing("file")));
    }
    ObjectNode settings = Json.object();
    target.keys().forEach(key -> settings.set(key, target.raw(key)));
    TargetVersioning versioning = TargetVersioning.read(target);
    versioning.textsOnDisk().forEach(text -> settings.withArrayProperty("texts").add(text));
    settings.remove(TargetVersioning.KEYS);
    String identity =
        Hashes.of(
            settings
                .remove(ModelConfig.POLICY_KEYS)
                .remove(List.of("api_key_env", "price", "threads")));
    Opener opener =
        switch (type) {
          case "http" -> http(target);
          case "command" -> command(target);
          case "python" -> function(FunctionHost.PYTHON, target);
          case "node" -> function(FunctionHost.NODE, target);
          default -> chat(target);
        };
    return new TargetConfig(type + ":" + subject(target), identity, opener, versioning);
  }

  /** A URL's query and a command's options can hold secrets, so the name leaves them out. */
  private static String subject(Section target) {
    Stream<String> command =
        target.texts("command").stream()
            .takeWhile(word -> word.matches("[\\w./\\\\][\\w./\\\\-]*"))
            .limit(2);
    return target
        .url("url")
        .map(url -> url.getRawAuthority() + url.getPath())
        .or(() -> target.text("model"))
        .or(() -> target.text("function"))
        .orElseGet(() -> command.collect(Collectors.joining(" ")));
  }

  private static ReplyReader reader(Section target) {
    return new ReplyReader(
        target.text("response_path").map(ValuePath::of),
        target.text("context_path").map(ValuePath::of).orElse(ReplyReader.USUAL.contextPath()),
        target.text("tool_calls_path").map(ValuePath::of).orElse(ReplyReader.USUAL.toolCallsPath()),
        target.flag("verbatim").orElse(false));
  }

  private static Opener chat(Section target) {
    ModelSettings model =
        ModelConfig.read(
            target,
            "system",
            "prompt",
            "system_file",
            "prompt_file",
            "revision_url",
            "revision_timeout");
    Optional<PromptText> system = TargetVersioning.text(target, "system");
    Optional<PromptText> prompt = TargetVersioning.text(target, "prompt");
    return (endpoints, log, commit) ->
        new ChatTarget(new ChatModel(endpoints, ROLE, model), system, prompt);
  }

  private static Opener command(Section target) {
    boolean persistent = target.flag("persistent").orElse(false);
    target.allowAll(
        List.of("type", "command", "persistent", "timeout"),
        persistent ? List.of("threads") : List.of("stdin", "input_via", "verbatim"),
        PATH_KEYS,
        TargetVersioning.KEYS);
    if (!target.raw("command").isArray() || target.texts("command").isEmpty()) {
      throw target.error(
          "command", "must be a list, such as [python3, agent.py]. No shell reads it.");
    }
    List<String> command = target.texts("command");
    PersistentTarget.Settings process = process(target);
    CommandTarget.InputForm form =
        CommandTarget.InputForm.valueOf(
            target.oneOf("stdin", "auto", "json", "text").orElse("auto").toUpperCase(Locale.ROOT));
    CommandTarget.InputVia via =
        CommandTarget.InputVia.valueOf(
            target
                .oneOf("input_via", "stdin", "arg", "env")
                .orElse("stdin")
                .toUpperCase(Locale.ROOT));
    return (endpoints, log, commit) ->
        persistent
            ? PersistentTarget.of(command, process.at(commit), log)
            : new CommandTarget(
                command, process.folder(), process.timeout(), form, process.reader(), via);
  }

  private static Opener function(FunctionHost host, Section target) {
    target.allowAll(
        List.of("type", "function", host.type(), "timeout", "threads"),
        PATH_KEYS,
        TargetVersioning.KEYS);
    String function = target.required("function");
    if (!function.matches(".+:[\\p{L}\\p{N}_$.]+")) {
      throw target.error(
          "function",
          "must name a module and a function in it, such as \"" + host.example() + "\".");
    }
    PersistentTarget.Settings process = process(target);
    String interpreter =
        target
            .text(host.type())
            .orElseGet(
                () -> host == FunctionHost.PYTHON ? usualPython(target, process.folder()) : "node");
    return (endpoints, log, commit) -> host.open(interpreter, function, process.at(commit), log);
  }

  /**
   * The one that the wheel's launcher names, else the active virtual environment's, else that of a
   * .venv beside the configuration, else the system's.
   */
  private static String usualPython(Section target, Path folder) {
    Optional<Secret> named = target.variables().first("EVALSYNC_PYTHON");
    if (named.isPresent()) {
      return named.get().reveal();
    }
    boolean windows = File.separatorChar == '\\';
    return Stream.concat(
            target.variables().first("VIRTUAL_ENV").map(Secret::reveal).stream(),
            Stream.of(".venv"))
        .map(
            environment ->
                folder.resolve(environment).resolve(windows ? "Scripts/python.exe" : "bin/python"))
        .filter(Files::isExecutable)
        .map(Path::toString)
        .findFirst()
        .orElse(windows ? "python" : "python3");
  }

  private static PersistentTarget.Settings process(Section target) {
    return new PersistentTarget.Settings(
        target.beside(".").toAbsolutePath().normalize(),
        ModelConfig.timeout(target),
        target.whole("threads", 1, JudgeConfig.MAX_CONCURRENCY).orElse(JudgeConfig.MAX_CONCURRENCY),
        reader(target));
  }

  private static Opener http(Section target) {
    target.allowAll(
        List.of("type", "url", "body", "verbatim"),
        PATH_KEYS,
        TargetVersioning.KEYS,
        ModelConfig.HEADER_KEYS,
        ModelConfig.POLICY_KEYS);
    URI url = target.url("url").orElseThrow(() -> target.missing("url"));
    Template body = body(target);
    CallPolicy policy = ModelConfig.policy(target);
    ExtraHeaders headers = ModelConfig.headers(target);
    ReplyReader reader = reader(target);
    return (endpoints, log, commit) -> {
      ServerAddress address = headers.addTo(ServerAddress.of(url));
      Endpoint endpoint = endpoints.open(ROLE, address, Optional.empty(), policy, body::sample);
      return new HttpTarget(endpoint, body, reader);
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
