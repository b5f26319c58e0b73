package dev.evalsync.judge.models;

import dev.evalsync.http.Network;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.http.WebClient;
import dev.evalsync.judge.models.Attempt.Failed;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.micrometer.tagged.TaggedCircuitBreakerMetrics;
import io.github.resilience4j.micrometer.tagged.TaggedRateLimiterMetrics;
import io.github.resilience4j.micrometer.tagged.TaggedRetryMetrics;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import io.github.resilience4j.retry.Retry;
import io.github.resilience4j.retry.RetryConfig;
import io.github.resilience4j.retry.RetryRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** Opens a process's endpoints, each with limits of its own, and exports their metrics. */
public final class Endpoints {
  private static final int MAX_REPLY_MEGABYTES = 16;

  private final Network network;
  private final Map<String, Integer> openedByRole = new ConcurrentHashMap<>();
  private final RetryRegistry retries = RetryRegistry.ofDefaults();
  private final RateLimiterRegistry limiters = RateLimiterRegistry.ofDefaults();
  private final CircuitBreakerRegistry breakers = CircuitBreakerRegistry.ofDefaults();

  public Endpoints(Network network) {
    this.network = network;
  }

  /**
   * Opens an endpoint.
   *
   * @param role what it serves as, such as {@code judge}, which names its metrics
   * @param model the model behind it, or empty for a team's own service
   * @param ping a small request that tells whether the server works
   */
  public Endpoint open(
      String role,
      ServerAddress address,
      Optional<String> model,
      CallPolicy policy,
      Supplier<String> ping) {
    int number = openedByRole.merge(role, 1, Integer::sum);
    String name = number == 1 ? role : role + "-" + number;
    WebClient client =
        new WebClient(network, address, WebClient.Limits.of(policy.timeout(), MAX_REPLY_MEGABYTES));
    Optional<RateLimiter> limiter = policy.requestsPerMinute().map(rate -> limiter(name, rate));
    return new Endpoint(
        new ReplyClassifier(client, model),
        policy,
        retry(name, policy),
        breaker(name),
        limiter,
        ping);
  }

  private Retry retry(String name, CallPolicy policy) {
    return retries.retry(
        name,
        RetryConfig.<Attempt>custom()
            .maxAttempts(policy.attempts())
            .retryOnResult(attempt -> attempt instanceof Failed failed && failed.retryable())
            .retryOnException(error -> false)
            .intervalBiFunction(
                (failures, last) ->
                    CallFailedException.backOff(failures, ((Failed) last.get()).waitHint())
                        .toMillis())
            .build());
  }

  private CircuitBreaker breaker(String name) {
    return breakers.circuitBreaker(
        name,
        CircuitBreakerConfig.custom()
            .slidingWindowSize(Endpoint.BREAKER_WINDOW)
            .minimumNumberOfCalls(Endpoint.BREAKER_WINDOW)
            .failureRateThreshold(100)
            .slowCallDurationThreshold(Duration.ofDays(1))
            .waitDurationInOpenState(Duration.ofSeconds(2))
            .permittedNumberOfCallsInHalfOpenState(1)
            .recordResult(attempt -> attempt instanceof Failed failed && failed.serverIsDown())
            .build());
  }

  /** Spaces calls evenly, since providers count a minute's limit by the second. */
  private RateLimiter limiter(String name, int requestsPerMinute) {
    return limiters.rateLimiter(
        name,
        RateLimiterConfig.custom()
            .limitForPeriod(1)
            .limitRefreshPeriod(Duration.ofMinutes(1).dividedBy(requestsPerMinute))
            .timeoutDuration(Duration.ofDays(1))
            .build());
  }

  /** Exports the metrics of all endpoints, those that are opened later included. */
  public void bindTo(MeterRegistry registry) {
    TaggedRetryMetrics.ofRetryRegistry(retries).bindTo(registry);
    TaggedRateLimiterMetrics.ofRateLimiterRegistry(limiters).bindTo(registry);
    TaggedCircuitBreakerMetrics.ofCircuitBreakerRegistry(breakers).bindTo(registry);
  }
}
