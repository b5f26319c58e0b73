package dev.evalsync.ingest.slack.transport;

import dev.evalsync.http.Network;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * How to reach Slack, and what to take from it.
 *
 * @param signingSecret turns on the HTTP hook
 * @param appToken turns on Socket Mode
 * @param reaction the emoji's name, without colons
 * @param channels the ids of the channels that may report; empty for all
 * @param alertsChannel the id of the channel that is told of gates and skipped rows
 */
public record SlackSettings(
    String dataset,
    URI apiUrl,
    Network network,
    Secret botToken,
    Optional<Secret> signingSecret,
    Optional<Secret> appToken,
    String reaction,
    Set<String> channels,
    Optional<String> alertsChannel) {
  public Stream<Secret> secrets() {
    return Stream.of(Optional.of(botToken), signingSecret, appToken).flatMap(Optional::stream);
  }

  /** Refuses swapped tokens, since Slack's own error for them does not say what is wrong. */
  public void requireTokensInPlace() {
    if (botToken.reveal().startsWith("xapp-")) {
      throw new InvalidInputException(
          botToken + " holds an app-level token. slack.bot_token_env wants the bot token, xoxb-….");
    }
    if (appToken.filter(token -> token.reveal().startsWith("xoxb-")).isPresent()) {
      throw new InvalidInputException(
          appToken.get()
              + " holds a bot token. slack.app_token_env wants an app-level token, xapp-….");
    }
  }

  public boolean allows(String channel) {
    return channels.isEmpty() || channels.contains(channel);
  }
}
