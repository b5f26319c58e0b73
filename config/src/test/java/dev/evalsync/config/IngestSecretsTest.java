package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.Secret;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IngestSecretsTest {
  private static final String SLACK =
      "slack: {dataset: d, bot_token_env: BOT, app_token_env: APP}\n";

  @TempDir Path folder;

  private void require(String text, Map<String, String> variables) {
    Path file = TestFiles.write(folder.resolve("evalsync.yml"), text);
    IngestSecrets.require(
        Config.read(Section.read(file, name -> new Secret(name, variables.get(name)))));
  }

  @Test
  void namesEveryUnsetVariableOnce() {
    String datasets =
        """
        datasets:
          - {name: d, git: {url: r.git, webhook_secret_env: HOOK}, publish: {langfuse: {dataset: d}}}
          - {name: e, langsmith: {dataset: e}, langsmith_hook: {secret_env: HOOK}}
        """;

    assertThatThrownBy(
            () -> require(datasets + SLACK, Map.of("BOT", "xoxb-1", "LANGFUSE_PUBLIC_KEY", "pk")))
        .hasMessageContaining(" HOOK, LANGFUSE_SECRET_KEY, LANGSMITH_API_KEY, APP are not set");
  }

  @Test
  void tellsSlacksTokensApart() {
    assertThatThrownBy(() -> require(SLACK, Map.of("BOT", "xapp-hush", "APP", "xoxb-hush")))
        .hasMessageContaining("$BOT holds an app-level token")
        .hasMessageNotContaining("hush");
    assertThatThrownBy(() -> require(SLACK, Map.of("BOT", "xoxb-hush", "APP", "xoxb-hush")))
        .hasMessageContaining("$APP holds a bot token");
  }
}
