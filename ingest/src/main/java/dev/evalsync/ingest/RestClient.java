package dev.evalsync.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.http.Network;
import dev.evalsync.http.NoReplyException;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.http.WebClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The JSON API of LangSmith, Langfuse or a git host, with one retry policy. It is safe to share.
 */
public final class RestClient {
  private static final int ATTEMPTS = 5;
  private static final WebClient.Limits LIMITS =
      new WebClient.Limits(Duration.ofSeconds(60), Duration.ofSeconds(30), 64);
  // A server that asks for more has a spent quota, which a person should hear of.
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(65);
  private static final Retry RETRY =
      Retry.of(
          "rest",
          RetryConfig.custom()
              .maxAttempts(ATTEMPTS)
              .retryOnException(
                  error ->
                      error instanceof TransientFailure failure
                          && failure.waitAfter(1).compareTo(LONGEST_WAIT) <= 0)
              .intervalBiFunction(
                  (attempt, outcome) ->
                      ((TransientFailure) outcome.getLeft()).waitAfter(attempt).toMillis())
              .build());

  private final WebClient client;

  /** One attempt failed in a way that may pass. {@link #retrying} tries again when it sees this. */
  public static final class TransientFailure extends CannotFinishException {

    private final Optional<HttpReply> reply;

    public TransientFailure(String message, Optional<HttpReply> reply) {
      super(message);
      this.reply = reply;
    }

    private Duration waitAfter(int attempt) {
      // A rate limit that names no wait lasts up to a minute, which 1, 4, 16 and 64 s outlast.
      Duration backOff =
          reply.filter(refusal -> refusal.status() == 429).isPresent()
              ? Duration.ofSeconds(1L << (2 * attempt - 2))
              : Duration.ofMillis(200L << (attempt - 1));
      return reply.flatMap(HttpReply::retryAfter).orElse(backOff);
    }
  }

  /** {@code secrets} are those in the headers; they are removed from the body of any error. */
  public RestClient(
      String base, Map<String, String> headers, List<Secret> secrets, Network network) {
    this(base, headers, secrets, network, LIMITS);
  }

  RestClient(
      String base,
      Map<String, String> headers,
      List<Secret> secrets,
      Network network,
      WebClient.Limits limits) {
    for (Secret secret : secrets) {
      // OkHttp's own complaint would repeat the value.
      if (!secret.reveal().matches("[!-~]+")) {
        throw new InvalidInputException(
            "%s holds a space, a line break or another character that no key has. Copy the key again."
                .formatted(secret));
      }
    }
    Map<String, String> all = new HashMap<>(headers);
    all.putIfAbsent("Accept", "application/json");
    this.client = new WebClient(network, new ServerAddress(URI.create(base), all, secrets), limits);
  }

  /** A URL without a password, a query or a last slash. */
  public static String plain(URI url) {
    String port = url.getPort() < 0 ? "" : ":" + url.getPort();
    return url.getScheme()
        + "://"
        + url.getHost()
        + port
        + url.getRawPath().replaceFirst("/+$", "");
  }

  /** Encodes one part of a path, or one value of a query. */
  public static String encode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  public HttpReply get(String path) {
    return send("GET", path, null);
  }

  /**
   * Makes a call that does no harm if it arrives late or twice, with retries. It returns the last
   * reply, whatever its status, and with none throws {@link CannotFinishException}.
   */
  public HttpReply send(String method, String path, @Nullable JsonNode body) {
    try {
      return retrying(
          () -> {
            HttpReply reply = sendOnce(method, path, body);
            if (reply.isTransientFailure()) {
              throw new TransientFailure(reply.summary(), Optional.of(reply));
            }
            return reply;
          });
    } catch (TransientFailure e) {
      // Another type of exception, so that no policy further out tries again.
      return e.reply.orElseThrow(() -> new CannotFinishException(Texts.rootMessage(e), e));
    }
  }

  /** Repeats the work while it throws {@link TransientFailure}, and then throws the last one. */
  public static <T> T retrying(Supplier<T> work) {
    return RETRY.executeSupplier(work);
  }

  /** Makes one attempt. With no reply it throws {@link TransientFailure}. */
  public HttpReply sendOnce(String method, String path, @Nullable JsonNode body) {
    try {
      HttpReply reply = client.send(method, path, body == null ? null : Json.write(body));
      return reply.succeeded()
          ? reply
          : new HttpReply(reply.status(), client.redact(reply.body()), reply.headers());
    } catch (NoReplyException e) {
      throw e.reason() == NoReplyException.Reason.TOO_LARGE
          ? new CannotFinishException(e.getMessage(), e)
          : new TransientFailure(e.getMessage(), Optional.empty());
    } catch (CancellationException e) {
      throw new CannotFinishException("Interrupted.", e);
    }
  }
}
