package dev.evalsync.ingest.slack.transport;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.slack.api.bolt.App;
import com.slack.api.bolt.request.Request;
import com.slack.api.bolt.request.RequestHeaders;
import com.slack.api.bolt.request.builtin.UrlVerificationRequest;
import com.slack.api.bolt.response.Response;
import com.slack.api.bolt.util.SlackRequestParser;
import com.slack.api.bolt.util.SlackRequestParser.HttpRequest;
import dev.evalsync.ingest.source.HookSignatures;
import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import java.time.Clock;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * {@code POST /hooks/slack}. The signature is checked here, before anything is parsed: Bolt's check
 * depends on the machine's charset, takes any time in the future, and does not compare in constant
 * time.
 */
public final class SlackHook implements io.javalin.http.Handler {

  private static final Pattern SSL_CHECK =
      Pattern.compile("(token=[^&]*&)?ssl_check=1(&token=[^&]*)?");

  private final Secret secret;
  private final App app;
  private final SlackRequestParser parser;
  private final Clock clock;

  public SlackHook(Secret secret, App app, Clock clock) {
    this.secret = secret;
    this.app = app;
    this.parser = new SlackRequestParser(app.config());
    this.clock = clock;
  }

  @Override
  public void handle(Context http) throws Exception {
    String body = new String(http.bodyAsBytes(), UTF_8);
    if (SSL_CHECK.matcher(body).matches()) {
      return;
    }
    verify(http);
    Request<?> request = parse(body);
    if (request instanceof UrlVerificationRequest verification) {
      JsonResponse.send(
          http, HttpStatus.OK, Json.object().put("challenge", verification.getChallenge()));
    } else if (request != null) {
      Response response = app.run(request);
      // A request without a handler gets 200, since Slack disables an app that fails often.
      if (response.getStatusCode() == HttpStatus.OK.getCode() && response.getBody() != null) {
        http.contentType(response.getContentType()).result(response.getBody().getBytes(UTF_8));
      }
    }
  }

  private void verify(Context http) {
    String timestamp = requireNonNullElse(http.header("X-Slack-Request-Timestamp"), "");
    String expected =
        "v0=" + HookSignatures.hexHmac(secret, "v0:" + timestamp + ":", http.bodyAsBytes());
    if (!HookSignatures.same(requireNonNullElse(http.header("X-Slack-Signature"), ""), expected)) {
      throw new UnauthorizedResponse(
          "The signature is wrong. " + secret + " must hold the app's signing secret.");
    }
    if (!HookSignatures.isRecent(timestamp, clock.instant())) {
      throw new UnauthorizedResponse(
          "The request's time is more than five minutes from this machine's. Check its clock.");
    }
  }

  /** Returns null for a request that Bolt does not know, such as a notice of a rate limit. */
  private @Nullable Request<?> parse(String body) {
    try {
      RequestHeaders none = new RequestHeaders(Map.of());
      Request<?> request =
          parser.parse(HttpRequest.builder().requestBody(body).headers(none).build());
      if (request == null && !body.startsWith("payload=")) {
        Json.parse(body);
      }
      return request;
    } catch (JsonProcessingException | RuntimeException e) {
      throw new InvalidInputException(
          "The body is not an event, a shortcut, a view or a command of Slack's.", e);
    }
  }
}
