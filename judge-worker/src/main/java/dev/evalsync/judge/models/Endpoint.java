package dev.evalsync.judge.models;

import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** One URL that takes JSON, behind retry, a rate limiter and a circuit breaker. */
public final class Endpoint {
  private static final int BREAKER_WINDOW = 20;

  private final HttpClient http;
  private final URI url;
  private final Map<String, String> headers;
  private final List<Secret> secrets;
  private final CallPolicy policy;
  private final Retry retry;
  private final RateLimiter limiter;
  private final CircuitBreaker breaker;

  /** {@code secrets} are those in the headers; a server's error that repeats one is cleaned. */
  public Endpoint(
      HttpClient http,
      URI url,
      Map<String, String> headers,
      List<Secret> secrets,
      CallPolicy policy) {
    this.http = http;
    this.url = url;
    this.headers = headers;
    this.secrets = secrets;
    this.policy = policy;
    this.retry =
        Retry.of(
            where(),
            RetryConfig.<Reply>custom()
                .maxAttempts(policy.attempts())
                .retryOnResult(Reply::worthRetrying)
                .retryOnException(error -> false)
                .intervalBiFunction((attempt, outcome) -> delayMillis(attempt, outcome.get()))
                .build());
    this.limiter =
        RateLimiter.of(
            where(),
            RateLimiterConfig.custom()
                .limitForPeriod(policy.requestsPerMinute().isPresent() ? 1 : Integer.MAX_VALUE)
                .limitRefreshPeriod(
                    Duration.ofMinutes(1).dividedBy(policy.requestsPerMinute().orElse(60)))
                .timeoutDuration(Duration.ofDays(1))
                .build());
    this.breaker =
        CircuitBreaker.of(
            where(),
            CircuitBreakerConfig.custom()
                .slidingWindowSize(BREAKER_WINDOW)
                .minimumNumberOfCalls(BREAKER_WINDOW)
                .failureRateThreshold(100)
                .slowCallDurationThreshold(Duration.ofDays(1))
                .waitDurationInOpenState(Duration.ofSeconds(2))
                .permittedNumberOfCallsInHalfOpenState(1)
                .recordResult(reply -> ((Reply) reply).serverIsDown())
                .build());
  }

  /** Posts the body and returns the reply's, or throws {@link CallFailedException}. */
  public String post(String body) {
    // Retry goes outside, so every attempt passes the breaker and the limiter.
    Supplier<Reply> limited = RateLimiter.decorateSupplier(limiter, () -> send(body));
    try {
      Reply reply = retry.executeSupplier(breaker.decorateSupplier(limited));
      if (reply.succeeded()) {
        return reply.body();
      }
      throw failure(reply);
    } catch (CallNotPermittedException e) {
      throw new CallFailedException(
          CallFailedException.Blame.OUTAGE,
          "unavailable",
          where()
              + " is down: its last "
              + BREAKER_WINDOW
              + " calls failed. Check base_url and the server.");
    }
  }

  private Reply send(String body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(url)
            .timeout(policy.timeout())
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body));
    headers.forEach(request::setHeader);
    try {
      HttpResponse<String> response =
          http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      return new Reply(response.statusCode(), response.body(), response.headers());
    } catch (HttpConnectTimeoutException e) {
      return Reply.none(Reply.UNREACHABLE, "the connection timed out");
    } catch (HttpTimeoutException e) {
      return Reply.none(Reply.TIMED_OUT, "");
    } catch (IOException e) {
      return Reply.none(
          Reply.UNREACHABLE,
          e instanceof ConnectException ? "no connection" : Texts.rootMessage(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted");
    }
  }

  private long delayMillis(int attempt, Reply reply) {
    double backOff =
        (policy.firstDelay().toMillis() << Math.min(attempt - 1, 5))
            * ThreadLocalRandom.current().nextDouble(0.75, 1);
    return Math.max((long) backOff, reply.waitHint().toMillis());
  }

  private CallFailedException failure(Reply reply) {
    String detail = reply.body();
    for (Secret secret : secrets) {
      detail = secret.redact(detail);
    }
    detail = Texts.shorten(Texts.oneLine(detail), 300);
    int status = reply.status();
    String answered = where() + " answered " + status + ": " + detail;
    if (status == Reply.UNREACHABLE) {
      return outage(
          "unreachable",
          "Can't reach "
              + where()
              + " ("
              + detail
              + "). Check base_url and that the server is up.");
    }
    if (status == Reply.TIMED_OUT) {
      return CallFailedException.ofRow(
          "timeout", where() + " did not answer within " + policy.timeout().toSeconds() + " s.");
    }
    if (reply.quotaIsSpent()) {
      return outage("quota", "The quota is spent. " + answered);
    }
    if (status == 401 || status == 403) {
      return outage("refused_key", "The key was refused; check api_key_env. " + answered);
    }
    if (status == 404) {
      return outage("not_found", "Check base_url and model. " + answered);
    }
    if (status == 429 || reply.serverIsDown()) {
      return new CallFailedException(
          CallFailedException.Blame.BUSY, status == 429 ? "rate_limited" : "unavailable", answered);
    }
    return CallFailedException.ofRow(status >= 500 ? "server_error" : "rejected", answered);
  }

  private static CallFailedException outage(String cause, String message) {
    return new CallFailedException(CallFailedException.Blame.OUTAGE, cause, message);
  }

  /** The URL without the parts that may hold a key. */
  private String where() {
    return url.getScheme()
        + "://"
        + url.getHost()
        + (url.getPort() < 0 ? "" : ":" + url.getPort())
        + url.getPath();
  }
}
