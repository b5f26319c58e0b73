package dev.evalsync.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An outside service's JSON API. It waits out 429 and retries server errors a few times, so use it
 * for calls that may safely arrive twice. It follows no redirect, which could take the key along.
 */
public final class RestClient {
  private static final int ATTEMPTS = 5;
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(65);

  private final HttpClient http;
  private final String base;
  private final Map<String, String> headers;
  private final List<Secret> secrets;
  private final Retry retry;

  /** What the service answered. Any secret that it repeated is removed from an error's body. */
  public record Reply(int status, String body, HttpHeaders headers) {
    public boolean succeeded() {
      return status / 100 == 2;
    }

    /** The body as JSON, or a missing node if it is none. */
    public JsonNode json() {
      try {
        return Json.parse(body);
      } catch (JsonProcessingException e) {
        return MissingNode.getInstance();
      }
    }

    /** The status and the start of the body, for a message. */
    public String summary() {
      return status + " " + Texts.shorten(Texts.oneLine(body), 200);
    }
  }

  /** {@code secrets} are those in the headers. */
  public RestClient(HttpClient http, URI base, Map<String, String> headers, List<Secret> secrets) {
    this.http = http;
    this.base = base.toString().replaceFirst("/+$", "");
    this.headers = Map.copyOf(headers);
    this.secrets = List.copyOf(secrets);
    this.retry =
        Retry.of(
            "rest",
            RetryConfig.<Reply>custom()
                .maxAttempts(ATTEMPTS)
                .retryOnResult(
                    reply ->
                        reply.status() == 408 || reply.status() == 429 || reply.status() >= 500)
                .retryExceptions(UncheckedIOException.class)
                .intervalBiFunction((attempt, outcome) -> waitMillis(attempt, outcome.getOrNull()))
                .build());
  }

  /** A client for outside services. */
  public static HttpClient newHttpClient() {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .connectTimeout(Duration.ofSeconds(10))
        .build();
  }

  /** One part of a path, or one value of a query. */
  public static String encode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  public Reply get(String path) {
    return send("GET", path, null);
  }

  /**
   * Returns the last reply, whatever its status; with none, throws {@link CannotFinishException}.
   */
  public Reply send(String method, String path, @Nullable JsonNode body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + path))
            .timeout(TIMEOUT)
            .header("Accept", "application/json");
    if (body == null) {
      request.method(method, HttpRequest.BodyPublishers.noBody());
    } else {
      request
          .header("Content-Type", "application/json")
          .method(method, HttpRequest.BodyPublishers.ofString(Json.write(body)));
    }
    headers.forEach(request::setHeader);
    try {
      return retry.executeSupplier(() -> exchange(request.build()));
    } catch (UncheckedIOException e) {
      throw new CannotFinishException(
          "Can't reach " + URI.create(base).getHost() + ": " + Texts.sentence(Texts.rootMessage(e)),
          e);
    }
  }

  private Reply exchange(HttpRequest request) {
    try {
      HttpResponse<String> response = http.send(request, HttpResponse.BodyHandlers.ofString());
      String body = response.body();
      for (Secret secret : response.statusCode() / 100 == 2 ? List.<Secret>of() : secrets) {
        body = secret.redact(body);
      }
      return new Reply(response.statusCode(), body, response.headers());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted.", e);
    }
  }

  private static long waitMillis(int attempt, @Nullable Reply reply) {
    String hint = reply == null ? "" : reply.headers().firstValue("Retry-After").orElse("");
    if (hint.matches("\\d{1,9}(\\.\\d+)?")) {
      return Math.min(LONGEST_WAIT.toMillis(), (long) Math.ceil(1000 * Double.parseDouble(hint)));
    }
    // A limit that names no wait lasts up to a minute, which these tries together outlast.
    return reply != null && reply.status() == 429
        ? 1_000L * (long) Math.pow(4, attempt - 1)
        : 200L << (attempt - 1);
  }
}
