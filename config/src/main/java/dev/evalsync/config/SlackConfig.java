package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.http.Network;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.schemas.rows.KnownDatasets;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads the {@code slack} section. */
final class SlackConfig {
  private static final String CHANNEL_ID = "[CGD][A-Z0-9]+";

  private SlackConfig() {}

  static SlackSettings read(Section slack, KnownDatasets known) {
    slack.allow(
        "dataset",
        "signing_secret_env",
        "bot_token_env",
        "app_token_env",
        "api_url",
        "reaction",
        "channels",
        "alerts_channel");
    String dataset =
        known.configured().size() == 1 && !slack.has("dataset")
            ? known.configured().get(0)
            : slack.required("dataset");
    if (!known.accepts(dataset)) {
      throw slack.error(
          "dataset",
          known.configured().isEmpty()
              ? "is not a valid name of a dataset."
              : "must be one of the datasets: " + String.join(", ", known.configured()) + ".");
    }
    if (!slack.has("signing_secret_env") && !slack.has("app_token_env")) {
      throw slack.error(
          "signing_secret_env",
          "is missing. Set it for requests by HTTP, or app_token_env for Socket Mode.");
    }
    String reaction = slack.text("reaction").orElse("test_tube").replaceAll("^:|:$", "");
    if (!reaction.matches("[\\p{L}\\p{N}_+'-]+")) {
      throw slack.error("reaction", "must be the name of an emoji, such as test_tube.");
    }
    List<String> channels = slack.texts("channels");
    if (!channels.stream().allMatch(channel -> channel.matches(CHANNEL_ID))) {
      throw slack.error(
          "channels",
          "must hold ids such as C0123ABCD, not names. A channel's details show its id.");
    }
    Optional<String> alerts = slack.text("alerts_channel");
    if (alerts.filter(channel -> !channel.matches(CHANNEL_ID)).isPresent()) {
      throw slack.error(
          "alerts_channel",
          "must be an id such as C0123ABCD, not a name. A channel's details show its id.");
    }
    return new SlackSettings(
        dataset,
        slack.url("api_url").orElse(URI.create("https://slack.com/api/")),
        Network.of(slack.variables().secrets()),
        slack.requiredSecret("bot_token_env"),
        slack.secret("signing_secret_env"),
        slack.secret("app_token_env"),
        reaction,
        Set.copyOf(channels),
        alerts);
  }
}
