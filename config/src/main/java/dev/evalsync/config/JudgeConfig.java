package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.io.UnicodeFile;
import dev.evalsync.judge.embeddings.Embeddings;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.graders.JudgePrompt;
import dev.evalsync.judge.graders.LlmJudge;
import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.models.EmbeddingModel;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.models.ModelSettings;
import dev.evalsync.judge.models.Provider;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.FailureModes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code judge:} and the other keys about grading. A model is called only when they name one. */
public final class JudgeConfig {
  public static final int MAX_CONCURRENCY = 1_024;
  static final List<String> ROOT_KEYS = List.of("judge", "embeddings", "plugins", "calibration");

  private static final Pattern BUILT_IN_PROMPT =
      Pattern.compile("(?:guidance-)?v?([1-" + JudgePrompt.LATEST + "])(?:\\.txt)?");
  private static final String[] OWN_KEYS = {"concurrency", "prompt", "max_tokens"};

  private final Optional<ModelSettings> model;
  private final Optional<Path> prompt;
  private final int promptVersion;
  private final int maxTokens;
  private final int concurrency;
  private final Optional<ModelSettings> embeddings;
  private final List<Path> plugins;
  private final Optional<Schedule> calibration;

  /**
   * Which labelled answers the service tries its judge on, and how often. Without a file, they are
   * each dataset's labels.
   */
  public record Schedule(Optional<Path> file, Duration every) {}

  JudgeConfig(Section root) {
    Section judge = root.section("judge");
    ModelConfig.allow(judge, OWN_KEYS);
    model = isLocal(judge) ? Optional.empty() : Optional.of(ModelConfig.read(judge, OWN_KEYS));
    Matcher version = BUILT_IN_PROMPT.matcher(judge.text("prompt").orElse(""));
    boolean builtIn = version.matches() && !judge.path("prompt").filter(Files::exists).isPresent();
    prompt = builtIn ? Optional.empty() : judge.path("prompt");
    promptVersion = builtIn ? Integer.parseInt(version.group(1)) : JudgePrompt.LATEST;
    maxTokens = judge.whole("max_tokens", 16, 1_000_000).orElse(1_024);
    concurrency = judge.whole("concurrency", 1, MAX_CONCURRENCY).orElse(16);
    embeddings = embeddings(root.section("embeddings"));
    plugins = root.texts("plugins").stream().map(root::beside).toList();
    calibration =
        root.has("calibration")
            ? Optional.of(schedule(root.section("calibration")))
            : Optional.empty();
  }

  private static boolean isLocal(Section judge) {
    Optional<String> forModel =
        judge.keys().stream()
            .filter(key -> !Set.of("type", "concurrency").contains(key))
            .findFirst();
    boolean local =
        (!judge.has("type") && forModel.isEmpty())
            || ModelConfig.type(judge, List.of("local"), Provider.types()).equals("local");
    if (local && forModel.isPresent()) {
      String types = String.join(" or ", Provider.types());
      throw judge.error(forModel.get(), "is for a model. Remove it, or set type to " + types + ".");
    }
    return local;
  }

  private static Optional<ModelSettings> embeddings(Section section) {
    if (section.keys().isEmpty()) {
      return Optional.empty();
    }
    ModelConfig.type(section, List.of(Provider.OPENAI.type()));
    return Optional.of(ModelConfig.read(section));
  }

  private static Schedule schedule(Section section) {
    section.allow("file", "every");
    return new Schedule(section.path("file"), section.duration("every").orElse(Duration.ofDays(1)));
  }

  /** Whether the local judge runs, as no model is named. */
  public boolean isLocal() {
    return model.isEmpty();
  }

  /** How many calls one process has in flight. */
  public int concurrency() {
    return concurrency;
  }

  public Optional<Schedule> calibration() {
    return calibration;
  }

  /** Opens the judge, which all datasets share so that they share its limits. */
  public Judge open(Endpoints endpoints, FailureModes failureModes) {
    if (model.isEmpty()) {
      return new LocalJudge();
    }
    return new LlmJudge(
        new ChatModel(endpoints, "judge", model.get()), prompt(failureModes), maxTokens);
  }

  private JudgePrompt prompt(FailureModes failureModes) {
    return prompt
        .map(file -> JudgePrompt.of(guidance(file), failureModes))
        .orElseGet(() -> JudgePrompt.builtIn(promptVersion, failureModes));
  }

  /**
   * Differs whenever a setting does that can change a verdict. It needs no key, so any role can
   * ask.
   */
  String identity(FailureModes failureModes) {
    String judge =
        model
            .map(settings -> settings.identity() + prompt(failureModes))
            .orElseGet(new LocalJudge()::identity);
    return judge + embeddings.map(ModelSettings::identity).orElse("");
  }

  public Graders graders(Endpoints endpoints) {
    Optional<Embeddings> remote =
        embeddings.map(settings -> new EmbeddingModel(endpoints, settings));
    return new Graders(remote.orElseGet(MiniLm::new), plugins);
  }

  public List<Path> plugins() {
    return plugins;
  }

  private static String guidance(Path file) {
    try {
      String text = UnicodeFile.read(file);
      if (text.isBlank()) {
        throw new InvalidInputException(file + ", which judge.prompt names, is empty.");
      }
      return text;
    } catch (IOException e) {
      throw new InvalidInputException(
          "judge.prompt must name a UTF-8 text file, and " + file + " can't be read as one.", e);
    }
  }
}
