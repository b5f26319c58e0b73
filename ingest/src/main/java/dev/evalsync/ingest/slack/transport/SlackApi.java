package dev.evalsync.ingest.slack.transport;

import com.fasterxml.jackson.databind.JsonNode;
import com.slack.api.Slack;
import com.slack.api.SlackConfig;
import com.slack.api.util.http.SlackHttpClient;
import dev.evalsync.http.HttpReply;
import dev.evalsync.http.Network;
import dev.evalsync.http.NoReplyException;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.http.WebClient;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.net.URI;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Slack's Web API, without retries. A transient failure is a {@link CannotFinishException}, and a
 * permanent one is a {@link RefusedException}.
 */
public final class SlackApi implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SlackApi.class);
  private static final Set<String> TRANSIENT_ERRORS =
      Set.of(
          "",
          "ratelimited",
          "rate_limited",
          "internal_error",
          "fatal_error",
          "service_unavailable",
          "request_timeout",
          "team_added_to_org",
          "org_login_required");
  private static final Set<String> BAD_TOKEN =
      Set.of(
          "invalid_auth",
          "not_authed",
          "token_revoked",
          "token_expired",
          "account_inactive",
          "not_allowed_token_type");

  private static final Duration IDENTITY_TIMEOUT = Duration.ofSeconds(1);

  private static final WebClient.Limits LIMITS = WebClient.Limits.of(Duration.ofSeconds(20), 16);
  private static final Duration LONGEST_RATE_LIMIT = Duration.ofHours(1);

  private final SlackSettings settings;
  private final Slack slack;
  private final TimeLimitedCalls calls;
  private final Caller bot;
  private final Map<String, Long> limitedUntilNanos = new ConcurrentHashMap<>();
  private volatile Set<String> self = Set.of();

  /** One of the app's two tokens, and a client that sends it. */
  private record Caller(String kind, Secret token, WebClient client) {}

  /** A refusal that a retry would not change. */
  public static final class RefusedException extends Exception {

    private RefusedException(String method, String error, String needed) {
      super("Slack refused " + method + " with " + error + "." + advice(error, needed));
    }

    private static String advice(String error, String needed) {
      return switch (error) {
        case "not_in_channel", "channel_not_found" -> " Invite the app to the channel.";
        case "missing_scope" ->
            " Give the app "
                + (needed.isEmpty() ? "the scopes in its manifest" : "the scope " + needed)
                + ", and install it again.";
        default -> "";
      };
    }
  }

  public SlackApi(SlackSettings settings, TimeLimitedCalls calls) {
    this.calls = calls;
    this.settings = settings;
    this.bot = caller("bot", settings.botToken());
    this.slack = sdkClient(settings);
  }

  /** Bolt only parses and routes requests, but it wants a client all the same. */
  private static Slack sdkClient(SlackSettings settings) {
    SlackConfig config = new SlackConfig();
    config.setStatsEnabled(false);
    HttpUrl url = HttpUrl.get(settings.apiUrl().toString());
    try {
      return Slack.getInstance(config, new SlackHttpClient(settings.network().clientFor(url)));
    } catch (ExceptionInInitializerError e) {
      // The SDK parses the variable itself as it loads. Its error is dropped, as it holds the
      // value.
      throw new InvalidInputException(
          "Slack's SDK can't read HTTPS_PROXY. Write it as http://user:password@host:port, or set"
              + " https_proxy in its place.");
    }
  }

  private Caller caller(String kind, Secret token) {
    ServerAddress address =
        ServerAddress.of(URI.create(settings.apiUrl().toString().replaceFirst("/*$", "/")))
            .withHeader("Content-Type", "application/x-www-form-urlencoded")
            .withSecretHeader("Authorization", "Bearer ", token);
    return new Caller(kind, token, new WebClient(settings.network(), address, LIMITS));
  }

  /** Asks for the URL of a new Socket Mode connection. */
  String socketUrl(Secret appToken) throws RefusedException {
    return Json.text(
        call(caller("app-level", appToken), "apps.connections.open", Map.of()).path("url"));
  }

  Network network() {
    return settings.network();
  }

  public Slack slack() {
    return slack;
  }

  /** The app's own user id and bot id. The set is empty until Slack has answered. */
  public Set<String> self() {
    if (self.isEmpty()) {
      calls.within(IDENTITY_TIMEOUT, "Asking Slack for the app's own id", this::identify);
    }
    return self;
  }

  /**
   * Asks Slack who the bot token belongs to.
   *
   * @return the token's scopes, if Slack lists them
   */
  Optional<Set<String>> identify() throws RefusedException {
    HttpReply reply = exchange(bot, "auth.test", Map.of());
    JsonNode identity = result(bot, "auth.test", reply);
    self =
        Stream.of("user_id", "bot_id")
            .map(key -> Json.text(identity.path(key)))
            .filter(id -> !id.isEmpty())
            .collect(Collectors.toUnmodifiableSet());
    return reply.header("x-oauth-scopes").map(scopes -> Texts.words(scopes.replace(',', ' ')));
  }

  public String permalink(String channel, String ts) {
    String plain = "https://slack.com/archives/" + channel + "/p" + ts.replace(".", "");
    try {
      return call("chat.getPermalink", Map.of("channel", channel, "message_ts", ts))
          .path("permalink")
          .asText(plain);
    } catch (RefusedException e) {
      return plain;
    }
  }

  /** Posts in the thread, or with none in the channel, and returns the new message's id. */
  public String post(String channel, @Nullable String thread, String markup, JsonNode blocks)
      throws RefusedException {
    Map<String, String> arguments =
        new HashMap<>(Map.of("channel", channel, "text", markup, "blocks", Json.write(blocks)));
    arguments.putAll(Map.of("unfurl_links", "false", "unfurl_media", "false"));
    if (thread != null) {
      arguments.put("thread_ts", thread);
    }
    return Json.text(call("chat.postMessage", arguments).path("ts"));
  }

  /** Edits one of the app's own messages. */
  public void update(String channel, String ts, String markup, JsonNode blocks)
      throws RefusedException {
    call(
        "chat.update",
        Map.of("channel", channel, "ts", ts, "text", markup, "blocks", Json.write(blocks)));
  }

  public JsonNode call(String method, Map<String, String> arguments) throws RefusedException {
    return call(bot, method, arguments);
  }

  private JsonNode call(Caller caller, String method, Map<String, String> arguments)
      throws RefusedException {
    return result(caller, method, exchange(caller, method, arguments));
  }

  private static JsonNode result(Caller caller, String method, HttpReply http)
      throws RefusedException {
    JsonNode reply = http.json();
    if (reply.isMissingNode()) {
      throw new CannotFinishException(
          "The reply to " + method + " is not JSON. Check slack.api_url.");
    }
    if (reply.path("ok").asBoolean()) {
      return reply;
    }
    String error = caller.client().quote(Json.text(reply.path("error")));
    if (BAD_TOKEN.contains(error)) {
      throw new CannotFinishException(
          "Slack refused the %s token with %s. Check %s."
              .formatted(caller.kind(), error, caller.token()));
    }
    if (TRANSIENT_ERRORS.contains(error)) {
      throw new CannotFinishException(
          "Slack failed at " + method + (error.isEmpty() ? "." : " with " + error + "."));
    }
    throw new RefusedException(
        method, error, caller.client().quote(Json.text(reply.path("needed"))));
  }

  private HttpReply exchange(Caller caller, String method, Map<String, String> arguments) {
    Long limit = limitedUntilNanos.get(method);
    if (limit != null && System.nanoTime() - limit < 0) {
      throw limited(method);
    }
    String form =
        arguments.entrySet().stream()
            .map(argument -> argument.getKey() + "=" + RestClient.encode(argument.getValue()))
            .collect(Collectors.joining("&"));
    try {
      HttpReply reply = caller.client().send("POST", method, form);
      if (reply.status() == 429) {
        Duration wait = reply.retryAfter().orElse(Duration.ofSeconds(1));
        limitedUntilNanos.put(
            method,
            System.nanoTime() + Collections.min(List.of(wait, LONGEST_RATE_LIMIT)).toNanos());
        throw limited(method);
      }
      if (!reply.succeeded()) {
        throw new CannotFinishException(
            "Slack answered " + method + " with status " + reply.status() + ".");
      }
      return reply;
    } catch (NoReplyException | CancellationException e) {
      throw new CannotFinishException("Can't reach Slack. " + e.getMessage(), e);
    }
  }

  private static CannotFinishException limited(String method) {
    return new CannotFinishException("Slack limits the rate of " + method + ".");
  }

  @Override
  public void close() {
    try {
      slack.close();
    } catch (Exception e) {
      LOG.debug("The Slack client did not close cleanly", e);
    }
  }
}
