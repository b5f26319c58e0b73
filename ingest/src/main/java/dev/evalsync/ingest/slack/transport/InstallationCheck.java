package dev.evalsync.ingest.slack.transport;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.topics.StageThread;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Tries the bot token from the start, so that a wrong one or a missing scope shows before it is
 * needed.
 */
public final class InstallationCheck implements AutoCloseable {
  /** The manifest's scopes, and what fails without each. */
  private static final Map<String, String> SCOPES =
      new TreeMap<>(
          Map.of(
              "app_mentions:read", "mentions",
              "channels:history", "threads in public channels",
              "chat:write", "replies",
              "commands", "the command and the shortcut",
              "groups:history", "threads in private channels",
              "reactions:read", "reactions"));

  private static final Duration WHILE_WELL = Duration.ofMinutes(5);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);

  private final SlackApi api;
  private final Alert alert;
  private final StageThread thread = new StageThread("slack check", this::keepChecking);

  public InstallationCheck(SlackApi api, Alert alert) {
    this.api = api;
    this.alert = alert;
  }

  public InstallationCheck start() {
    thread.start();
    return this;
  }

  private void keepChecking() throws InterruptedException {
    Duration retry = Duration.ofSeconds(1);
    while (!thread.stopping()) {
      List<String> problems = problems(api);
      alert.show("", problems);
      thread.rest(problems.isEmpty() ? WHILE_WELL : retry);
      retry =
          problems.isEmpty()
              ? Duration.ofSeconds(1)
              : Collections.min(List.of(retry.multipliedBy(2), LONGEST_WAIT));
    }
  }

  /**
   * Tries the tokens once, and says what it found or throws. It opens no WebSocket, which would
   * take events from the service.
   */
  public static String once(SlackSettings settings) throws SlackApi.RefusedException {
    settings.secrets().forEach(Secret::reveal);
    settings.requireTokensInPlace();
    try (TimeLimitedCalls calls = new TimeLimitedCalls();
        SlackApi api = new SlackApi(settings, calls)) {
      List<String> problems = problems(api);
      if (!problems.isEmpty()) {
        throw new InvalidInputException(String.join(" ", problems));
      }
      if (settings.appToken().isPresent()) {
        api.socketUrl(settings.appToken().get());
      }
      return "Slack takes the bot token, and names no missing scope."
          + (settings.appToken().isPresent()
              ? " It takes the app-level token too; no WebSocket was opened."
              : "");
    }
  }

  /** What is wrong with the app's installation, in sentences. */
  private static List<String> problems(SlackApi api) {
    try {
      Set<String> granted = api.identify().orElse(SCOPES.keySet());
      String missing =
          SCOPES.entrySet().stream()
              .filter(scope -> !granted.contains(scope.getKey()))
              .map(scope -> scope.getKey() + " (for " + scope.getValue() + ")")
              .collect(Collectors.joining(", "));
      return missing.isEmpty()
          ? List.of()
          : List.of(
              "The Slack app lacks "
                  + missing
                  + ". Add what is missing to its scopes, and install it again.");
    } catch (CannotFinishException | SlackApi.RefusedException e) {
      return List.of(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void close() {
    thread.stop(Duration.ofMillis(200));
  }
}
