package dev.evalsync.judge.models;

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
import java.util.concurrent.ThreadLocalRandom;

/** Makes each endpoint's retry, rate limiter and circuit breaker, and can show their meters. */
final class Guards {
  static final int BREAKER_WINDOW = 20;

  private final RetryRegistry retries = RetryRegistry.ofDefaults();
  private final RateLimiterRegistry limiters = RateLimiterRegistry.ofDefaults();
  private final CircuitBreakerRegistry breakers = CircuitBreakerRegistry.ofDefaults();

  Retry retry(String name, CallPolicy policy) {
    return retries.retry(
        name,
        RetryConfig.<Reply>custom()
            .maxAttempts(policy.attempts())
            .retryOnResult(Reply::worthRetrying)
            .retryOnException(error -> false)
            .intervalBiFunction((attempt, outcome) -> delayMillis(policy, attempt, outcome.get()))
            .build());
  }

  private static long delayMillis(CallPolicy policy, int attempt, Reply reply) {
    double backOff =
        (policy.firstDelay().toMillis() << Math.min(attempt - 1, 5))
            * ThreadLocalRandom.current().nextDouble(0.75, 1);
    return Math.max((long) backOff, reply.waitHint().toMillis());
  }

  /** Spaces calls evenly, since providers count a minute's limit by the second. */
  RateLimiter limiter(String name, int requestsPerMinute) {
    return limiters.rateLimiter(
        name,
        RateLimiterConfig.custom()
            .limitForPeriod(1)
            .limitRefreshPeriod(Duration.ofMinutes(1).dividedBy(requestsPerMinute))
            .timeoutDuration(Duration.ofDays(1))
            .build());
  }

  CircuitBreaker breaker(String name) {
    return breakers.circuitBreaker(
        name,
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

  void bindTo(MeterRegistry registry) {
    TaggedRetryMetrics.ofRetryRegistry(retries).bindTo(registry);
    TaggedRateLimiterMetrics.ofRateLimiterRegistry(limiters).bindTo(registry);
    TaggedCircuitBreakerMetrics.ofCircuitBreakerRegistry(breakers).bindTo(registry);
  }
}
