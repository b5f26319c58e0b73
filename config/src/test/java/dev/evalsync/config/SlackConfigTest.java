package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.schemas.Secret;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SlackConfigTest {
  @TempDir Path folder;

  private SlackSettings read(String keys) {
    Path file =
        TestFiles.write(
            folder.resolve("evalsync.yml"),
            "datasets: [{name: d}]\nslack: {api_url: \"http://127.0.0.1:9\", " + keys + "}");
    return Config.read(Section.read(file, name -> new Secret(name, null))).slack().orElseThrow();
  }

  @Test
  void takesTheOnlyDatasetAndAnEmojiWithColons() {
    SlackSettings settings = read("bot_token_env: B, app_token_env: A, reaction: \":bug:\"");
    assertThat(settings.dataset()).isEqualTo("d");
    assertThat(settings.reaction()).isEqualTo("bug");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bot_token_env: B | or app_token_env for Socket Mode
          app_token_env: A | slack.bot_token_env is missing
          app_token_env: A, bot_token_env: B, dataset: e | one of the datasets: d
          app_token_env: A, bot_token_env: B, channels: [general] | not names
          app_token_env: A, bot_token: xoxb-hush | name an environment variable
          app_token_env: A, bot_token_env: B, alerts_channel: alerts | not a name
          """)
  void errorNamesTheWayOut(String keys, String message) {
    assertThatThrownBy(() -> read(keys))
        .hasMessageContaining(message)
        .hasMessageNotContaining("hush");
  }

  @Test
  void manifestAsksForWhatIsUsedWithinSlacksLimits() throws Exception {
    JsonNode manifest =
        Yaml.parse("manifest.yml", Files.readString(Path.of("../deploy/slack/manifest.yml")));
    assertThat(manifest.at("/settings/event_subscriptions/bot_events"))
        .map(JsonNode::asText)
        .containsExactly("app_mention", "reaction_added");
    assertThat(manifest.at("/oauth_config/scopes/bot"))
        .map(JsonNode::asText)
        .contains(
            "commands", "chat:write", "reactions:read", "app_mentions:read", "channels:history");
    assertThat(manifest.at("/display_information/description").asText()).hasSizeBetween(1, 140);
    assertThat(manifest.at("/features/shortcuts/0/name").asText()).hasSizeBetween(1, 24);
  }
}
