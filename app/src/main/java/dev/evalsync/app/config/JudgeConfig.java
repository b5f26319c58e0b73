package dev.evalsync.app.config;

import dev.evalsync.judge.models.ChatModel;
import java.net.http.HttpClient;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** {@code judge:}. A model is called only when this names one. */
public final class JudgeConfig {
  public static final int MAX_CONCURRENCY = 1_024;

  static final List<String> ROOT_KEYS = List.of("judge");

  private final Optional<ModelConfig> model;
  private final int concurrency;

  private JudgeConfig(Optional<ModelConfig> model, int concurrency) {
    this.model = model;
    this.concurrency = concurrency;
  }

  static JudgeConfig read(Section root) {
    Section judge = root.section("judge");
    Optional<ModelConfig> model = Optional.empty();
    if (judge.oneOf("type", "local", "openai").orElse("local").equals("local")) {
      judge.allow("type", "concurrency");
    } else {
      model = Optional.of(ModelConfig.read(judge, "concurrency"));
    }
    return new JudgeConfig(model, judge.whole("concurrency", 1, MAX_CONCURRENCY).orElse(16));
  }

  /** How many calls one process has in flight. */
  public int concurrency() {
    return concurrency;
  }

  /** Opens the judge's model, which all datasets share so that they share its limits. */
  public Optional<ChatModel> open(Supplier<HttpClient> http) {
    return model.map(config -> config.open(http.get()));
  }
}
