package dev.evalsync.app.config;

import dev.evalsync.judge.targets.ChatTarget;
import dev.evalsync.judge.targets.RecordedTarget;
import dev.evalsync.judge.targets.Target;
import java.net.http.HttpClient;
import java.nio.file.Path;
import java.util.function.Supplier;

/** {@code target:}. Its keys are checked at once; its files and secrets only when it is opened. */
public interface TargetConfig {
  Target open(Supplier<HttpClient> http);

  static TargetConfig read(Section target) {
    String type =
        target.oneOf("type", "recorded", "openai").orElseThrow(() -> target.missing("type"));
    if (type.equals("recorded")) {
      Path file =
          target.allow("type", "file").path("file").orElseThrow(() -> target.missing("file"));
      return http -> new RecordedTarget(file);
    }
    ModelConfig model = ModelConfig.read(target);
    return http -> new ChatTarget(model.open(http.get()));
  }
}
