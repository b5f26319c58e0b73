package dev.evalsync.app.runs;

import dev.evalsync.app.config.JudgeConfig;
import dev.evalsync.app.config.TargetConfig;
import dev.evalsync.judge.graders.Grader;
import dev.evalsync.judge.graders.LlmJudge;
import dev.evalsync.judge.graders.LocalJudge;
import dev.evalsync.judge.models.ChatModel;
import dev.evalsync.judge.scoring.Scorer;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.Optional;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Makes each dataset's scorer from the configuration, for {@code run} and the service alike. */
public final class Scorers {
  private final Optional<ChatModel> judgeModel;
  private @Nullable HttpClient client;

  public Scorers(JudgeConfig judge) {
    this.judgeModel = judge.open(this::http);
  }

  /** {@code tokens} is told what each call to the judge used. */
  public Scorer of(Optional<TargetConfig> target, LongConsumer tokens) {
    Grader judge =
        judgeModel.<Grader>map(model -> new LlmJudge(model, tokens)).orElseGet(LocalJudge::new);
    return new Scorer(target.map(config -> config.open(this::http)), judge);
  }

  /** Made only when a server is named, since it takes a good part of a second to start. */
  private synchronized HttpClient http() {
    if (client == null) {
      // Some local model servers drop the body of a request that offers an upgrade to HTTP/2.
      client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .connectTimeout(Duration.ofSeconds(10))
              .build();
    }
    return client;
  }
}
