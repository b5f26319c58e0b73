package dev.evalsync.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.channels.UnresolvedAddressException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * An outside service's JSON API. It follows no redirect, which could take the key along. It is safe
 * to share.
 */
public final class RestClient {
  /** How often a call is tried. */
  public static final int ATTEMPTS = 5;

  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final HttpClient http;
  private final String base;
  private final Map<String, String> headers;
  private final List<Secret> secrets;
  private final Retry retry =
      Retry.of(
          "rest",
          RetryConfig.<Reply>custom()
              .maxAttempts(ATTEMPTS)
              .retryOnResult(reply -> reply.mayPass() && !reply.asksTooLongAWait())
              .retryExceptions(UncheckedIOException.class)
              .intervalBiFunction(
                  (attempt, outcome) -> Reply.waitAfter(attempt, outcome.getOrNull()).toMillis())
              .build());

  /** Made on first use, and shared by all that trust the JDK's authorities. */
  private static final class Usual {
    static final HttpClient HTTP = builder().build();
  }

  /**
   * Connects on first use.
   *
   * @param secrets those in the headers
   * @param trust in place of the JDK's authorities
   */
  public RestClient(
      String base, Map<String, String> headers, List<Secret> secrets, Optional<SSLContext> trust) {
    for (Secret secret : secrets) {
      // The HTTP client's own complaint would repeat the value.
      if (!secret.reveal().matches("[!-~]+")) {
        throw new InvalidInputException(
            secret
                + " holds a space, a line break or another character that no key has. Copy the key"
                + " again.");
      }
    }
    this.http = trust.map(tls -> builder().sslContext(tls).build()).orElseGet(() -> Usual.HTTP);
    this.base = base;
    this.headers = Map.copyOf(headers);
    this.secrets = List.copyOf(secrets);
  }

  private static HttpClient.Builder builder() {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .connectTimeout(Duration.ofSeconds(10));
  }

  /** A URL without a password, a query or a last slash. */
  public static String plain(URI url) {
    return url.getScheme()
        + "://"
        + url.getHost()
        + (url.getPort() < 0 ? "" : ":" + url.getPort())
        + url.getRawPath().replaceFirst("/+$", "");
  }

  /** One part of a path, or one value of a query. */
  public static String encode(String text) {
    return URLEncoder.encode(text, UTF_8).replace("+", "%20");
  }

  public Reply get(String path) {
    return send("GET", path, null);
  }

  /**
   * For a call that does no harm if it arrives late or twice: it waits out 429, and retries server
   * errors. It returns the last reply, whatever its status, and with none throws {@link
   * CannotFinishException}.
   */
  public Reply send(String method, String path, @Nullable JsonNode body) {
    try {
      return retry.executeSupplier(() -> sendOnce(method, path, body));
    } catch (UncheckedIOException e) {
      throw new CannotFinishException(requireNonNull(e.getMessage()), e);
    }
  }

  /** One attempt. With no reply it throws {@link UncheckedIOException}, with a message to show. */
  public Reply sendOnce(String method, String path, @Nullable JsonNode body) {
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
      HttpResponse<String> response =
          http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      String text = response.body();
      for (Secret secret : response.statusCode() / 100 == 2 ? List.<Secret>of() : secrets) {
        text = secret.redact(text);
      }
      return new Reply(response.statusCode(), text, response.headers());
    } catch (IOException e) {
      throw new UncheckedIOException("Can't reach " + base + ": " + why(e), e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted.", e);
    }
  }

  /** The JDK gives these two no message. */
  private static String why(IOException error) {
    if (!(error instanceof ConnectException)) {
      return Texts.sentence(Texts.rootMessage(error));
    }
    boolean unknown =
        Stream.<Throwable>iterate(error, Objects::nonNull, Throwable::getCause)
            .anyMatch(UnresolvedAddressException.class::isInstance);
    return (unknown ? "its name is not known." : "nothing answers there.")
        + " Check the address and the network.";
  }
}
