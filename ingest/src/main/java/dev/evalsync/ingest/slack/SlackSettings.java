package dev.evalsync.ingest.slack;

import dev.evalsync.schemas.Secret;
import java.net.URI;
import java.util.Optional;
import java.util.Set;

/**
 * How to reach Slack, and what to take from it.
 *
 * @param signingSecret turns on the HTTP hook
 * @param appToken turns on Socket Mode
 * @param reaction the emoji's name, without colons
 * @param channels the ids of the channels that may report; empty for all
 */
public record SlackSettings(
    String dataset,
    URI apiUrl,
    Secret botToken,
    Optional<Secret> signingSecret,
    Optional<Secret> appToken,
    String reaction,
    Set<String> channels) {
  boolean allows(String channel) {
    return channels.isEmpty() || channels.contains(channel);
  }
}
