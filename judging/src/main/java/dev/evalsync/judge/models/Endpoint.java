package dev.evalsync.judge.models;

import dev.evalsync.judge.models.Attempt.Failed;
import dev.evalsync.judge.models.CallFailedException.Blame;
import dev.evalsync.schemas.Secret;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.retry.Retry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/**
 * One URL that takes JSON. Every call passes one policy: a retry around a circuit breaker around
 * the configured rate limit and the {@link Pace} that the server allows. The retry covers brief
 * faults, such as a 500 or a lost connection. A 429 and an outage are thrown, and the caller's
 * {@code OutagePolicy} decides how long to wait for them.
 */
public final class Endpoint {
  /** After this many attempts in a row that found the server down, the breaker opens. */
  static final int BREAKER_WINDOW = 20;

  // A longer pause is left to the caller's policy, which can show it and let other work go first.
  private static final Duration LONGEST_PAUSE_HERE = Duration.ofSeconds(2);

  private final ReplyClassifier server;
  private final CallPolicy policy;
  private final Retry retry;
  private final CircuitBreaker breaker;
  private final Optional<RateLimiter> limiter;
  private final ServerHealth health;
  private final Pace pace = new Pace();
  private volatile String whyPaused = "";
  private volatile String whyBreakerOpened = "";

  Endpoint(
      ReplyClassifier server,
      CallPolicy policy,
      Retry retry,
      CircuitBreaker breaker,
      Optional<RateLimiter> limiter,
      Supplier<String> ping) {
    this.server = server;
    this.policy = policy;
    this.retry = retry;
    this.breaker = breaker;
    this.limiter = limiter;
    this.health = new ServerHealth(this::throughLimiter, ping);
  }

  /** Posts the body and returns the reply, or throws {@link CallFailedException}. */
  public Attempt.Answered post(String body) {
    return answerOrThrow(body, call(body));
  }

  /** The secrets that go with each request, which the server may echo. */
  public List<Secret> secrets() {
    return List.copyOf(server.client().address().secrets());
  }

  /** The last attempt, after any retries. */
  Attempt call(String body) {
    return retry.executeSupplier(() -> throughBreaker(body));
  }

  private Attempt throughBreaker(String body) {
    try {
      Attempt attempt = breaker.executeSupplier(() -> health.send(body));
      if (attempt instanceof Failed failed && failed.serverIsDown()) {
        whyBreakerOpened = failed.message();
      }
      return attempt;
    } catch (CallNotPermittedException e) {
      // A few rows that always fail open the breaker too, and must not hold it open.
      if (health.answersSince(health.now())) {
        breaker.reset();
        return health.send(body);
      }
      String message = "The last " + BREAKER_WINDOW + " calls failed. " + whyBreakerOpened;
      return new Failed(
          Blame.OUTAGE, CallFailedException.OVERLOADED, message, false, Optional.empty());
    }
  }

  private Attempt throughLimiter(String body) {
    if (limiter.isPresent() && !limiter.get().acquirePermission()) {
      throw new CancellationException("Interrupted");
    }
    for (long wait = pace.waitAt(System.nanoTime());
        wait > 0;
        wait = pace.waitAt(System.nanoTime())) {
      if (pace.pauseAt(System.nanoTime()).compareTo(LONGEST_PAUSE_HERE) > 0) {
        return new Failed(Blame.BUSY, "rate_limited", whyPaused, false, Optional.empty());
      }
      LockSupport.parkNanos(Math.min(wait, LONGEST_PAUSE_HERE.toNanos()));
      if (Thread.currentThread().isInterrupted()) {
        throw new CancellationException("Interrupted");
      }
    }
    long sentAt = System.nanoTime();
    Attempt attempt = server.post(body);
    if (attempt instanceof Attempt.Answered) {
      pace.answered();
    } else if (attempt instanceof Failed failed
        && failed.blame() == Blame.BUSY
        && failed.waitHint().compareTo(CallFailedException.LONGEST_WAIT) <= 0) {
      whyPaused = failed.message();
      pace.refused(sentAt, System.nanoTime(), failed.waitHint());
    }
    return attempt;
  }

  Attempt.Answered answerOrThrow(String body, Attempt attempt) {
    if (attempt instanceof Attempt.Answered answered) {
      return answered;
    }
    Failed failed = (Failed) attempt;
    if (failed.mayBeAboutTheRow() && health.answersSince(health.now())) {
      throw new CallFailedException(Blame.ROW, server.rejection(failed.reply().orElseThrow()));
    }
    Blame blame = failed.blame() == Blame.BUSY ? blameForRateLimit(failed) : failed.blame();
    if (blame == Blame.BUSY) {
      throw CallFailedException.busy(failed, pace.pauseAt(System.nanoTime()));
    }
    if (blame != Blame.UNCLEAR) {
      throw new CallFailedException(blame, failed);
    }
    health.failed(body);
    long moment = health.now();
    // A team's service may well refuse the made-up ping too, which then proves no outage.
    boolean pingMayBeInvalid = server.model().isEmpty() && failed.complaint().isPresent();
    throw new CallFailedException(
        blame,
        failed,
        () -> (pingMayBeInvalid && health.knowsOnlyOneRequest()) || health.answersSince(moment),
        health::failedInARow,
        pingMayBeInvalid && health.neverAnswered());
  }

  /** A rate limit that lets nothing through for long is no longer one that passes by itself. */
  private Blame blameForRateLimit(Failed failed) {
    if (failed.waitHint().compareTo(CallFailedException.LONGEST_WAIT) > 0) {
      return Blame.OUTAGE;
    }
    return health.rateLimited().compareTo(policy.rateLimitWait()) > 0 ? Blame.UNCLEAR : Blame.BUSY;
  }
}
