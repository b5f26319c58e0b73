package dev.evalsync.ingest.slack.transport;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.slack.api.Slack;
import com.slack.api.SlackConfig;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okhttp3.FormBody;
import okhttp3.Response;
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

  private final Slack slack;
  private final TimeLimitedCalls calls;
  private final Secret token;
  private final Map<String, Long> limitedUntilNanos = new ConcurrentHashMap<>();
  private volatile Set<String> self = Set.of();

  /** A refusal that a retry would not change. */
  public static final class RefusedException extends Exception {
    private static final long serialVersionUID = 1;

    private RefusedException(String method, String error) {
      super(
          "Slack refused "
              + method
              + " with "
              + error
              + "."
              + switch (error) {
                case "not_in_channel", "channel_not_found" -> " Invite the app to the channel.";
                case "missing_scope" ->
                    " Give the app the scopes in its manifest, and install it again.";
                default -> "";
              });
    }
  }

  public SlackApi(SlackSettings settings, TimeLimitedCalls calls) {
    this.calls = calls;
    SlackConfig config = new SlackConfig();
    config.setMethodsEndpointUrlPrefix(settings.apiUrl().toString().replaceFirst("/*$", "/"));
    config.setStatsEnabled(false);
    config.setHttpClientCallTimeoutMillis(20_000);
    if (settings.apiUrl().getHost().matches("localhost|127\\..*|\\[::1]")) {
      // The SDK would send even these through HTTPS_PROXY.
      config.setProxyUrl(null);
    }
    this.token = settings.botToken();
    this.slack = Slack.getInstance(config);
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

  private Set<String> identify() {
    try {
      JsonNode identity = call("auth.test", Map.of());
      self =
          Stream.of("user_id", "bot_id")
              .map(key -> Json.text(identity.path(key)))
              .filter(id -> !id.isEmpty())
              .collect(Collectors.toUnmodifiableSet());
    } catch (CannotFinishException | RefusedException e) {
      LOG.debug("The app's own ids are not known", e);
    }
    return self;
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
  public String post(String channel, @Nullable String thread, String markup)
      throws RefusedException {
    Map<String, String> arguments =
        new HashMap<>(
            Map.of(
                "channel",
                channel,
                "text",
                markup,
                "unfurl_links",
                "false",
                "unfurl_media",
                "false"));
    if (thread != null) {
      arguments.put("thread_ts", thread);
    }
    return Json.text(call("chat.postMessage", arguments).path("ts"));
  }

  public JsonNode call(String method, Map<String, String> arguments) throws RefusedException {
    Long limit = limitedUntilNanos.get(method);
    if (limit != null && System.nanoTime() - limit < 0) {
      throw limited(method);
    }
    JsonNode reply = exchange(method, arguments);
    if (reply.path("ok").asBoolean()) {
      return reply;
    }
    String error = Texts.shorten(Texts.oneLine(token.redact(Json.text(reply.path("error")))), 100);
    if (BAD_TOKEN.contains(error)) {
      throw new CannotFinishException(
          "Slack refused the bot token with " + error + ". Check " + token + ".");
    }
    if (TRANSIENT_ERRORS.contains(error)) {
      throw new CannotFinishException(
          "Slack failed at " + method + (error.isEmpty() ? "." : " with " + error + "."));
    }
    throw new RefusedException(method, error);
  }

  private JsonNode exchange(String method, Map<String, String> arguments) {
    FormBody.Builder form = new FormBody.Builder();
    arguments.forEach(form::add);
    try (Response response =
        slack
            .getHttpClient()
            .postFormWithBearerHeader(
                slack.getConfig().getMethodsEndpointUrlPrefix() + method,
                token.reveal(),
                form.build())) {
      if (response.code() == 429) {
        String seconds = requireNonNullElse(response.header("Retry-After"), "");
        limitedUntilNanos.put(
            method,
            System.nanoTime()
                + TimeUnit.SECONDS.toNanos(
                    seconds.matches("\\d{1,4}") ? Long.parseLong(seconds) : 1));
        throw limited(method);
      }
      if (!response.isSuccessful()) {
        throw new CannotFinishException(
            "Slack answered " + method + " with status " + response.code() + ".");
      }
      return Json.parse(requireNonNull(response.body()).string());
    } catch (JsonProcessingException e) {
      throw new CannotFinishException(
          "The reply to " + method + " is not JSON. Check slack.api_url.", e);
    } catch (IOException e) {
      throw new CannotFinishException(
          "Can't reach Slack: " + Texts.sentence(token.redact(Texts.rootMessage(e))), e);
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
