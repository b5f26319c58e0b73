package dev.evalsync.judge.models;

import dev.evalsync.judge.models.CallFailedException.Blame;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.retry.Retry;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One URL that takes JSON, behind retry, a rate limiter and a circuit breaker. */
public final class Endpoint {
  private static final int ROUNDS_WHEN_LIMITED = 20;

  private final ServerAddress address;
  private final Transport transport;
  private final Kind kind;
  private final CallPolicy policy;
  private final Retry retry;
  private final @Nullable RateLimiter limiter;
  private final CircuitBreaker breaker;
  private final Probe probe;
  // Says why the breaker is open.
  private volatile Reply lastDown = Reply.none(Reply.UNREACHABLE, "no connection");

  /** What a server's replies mean. */
  public enum Kind {
    /** It always replies with JSON, and its 403 and 404 hold for every request. */
    MODEL,
    /** A team's own service, which may reply with anything. */
    SERVICE
  }

  Endpoint(
      String name,
      Guards guards,
      ServerAddress address,
      Kind kind,
      CallPolicy policy,
      Supplier<String> ping) {
    this.address = address;
    this.transport = new Transport(address, policy.timeout());
    this.kind = kind;
    this.policy = policy;
    this.retry = guards.retry(name, policy);
    this.limiter =
        policy.requestsPerMinute().isPresent()
            ? guards.limiter(name, policy.requestsPerMinute().getAsInt())
            : null;
    this.breaker = guards.breaker(name);
    this.probe = new Probe(body -> send(body).succeeded(), ping);
  }

  /** Posts the body and returns the reply's, or throws {@link CallFailedException}. */
  public String post(String body) {
    return accept(exchange(body)).body();
  }

  /** The last reply after all retries, whatever its status. */
  Reply exchange(String body) {
    for (int round = 1; ; round++) {
      long began = System.nanoTime();
      // Retry goes outside, so every attempt passes the breaker and the limiter.
      Reply reply = retry.executeSupplier(() -> attempt(body));
      // While a rate limit lets other calls through, this one's turn will come.
      if (reply.status() != 429
          || !reply.worthRetrying()
          || !probe.workedSince(began)
          || round == ROUNDS_WHEN_LIMITED) {
        return reply;
      }
      try {
        Thread.sleep(Math.max(reply.waitHint().toMillis(), policy.firstDelay().toMillis() * round));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new CancellationException("Interrupted");
      }
    }
  }

  /** Returns a reply that succeeded, and throws for any other. */
  Reply accept(Reply reply) {
    if (!reply.succeeded()) {
      throw failure(reply);
    }
    return reply;
  }

  private Reply attempt(String body) {
    try {
      return breaker.executeSupplier(() -> send(body));
    } catch (CallNotPermittedException e) {
      // A few rows that always fail open the breaker too, and must not hold it open.
      if (!probe.worksSince(System.nanoTime())) {
        throw outage(
            "unavailable",
            "The last "
                + Guards.BREAKER_WINDOW
                + " calls failed. "
                + failure(lastDown).getMessage());
      }
      breaker.reset();
      return send(body);
    }
  }

  private Reply send(String body) {
    if (limiter != null && !limiter.acquirePermission()) {
      throw new CancellationException("Interrupted");
    }
    long sentAt = System.nanoTime();
    Reply raw = transport.post(body);
    Reply reply = kind == Kind.MODEL ? raw.fromModelServer() : raw;
    if (reply.succeeded()) {
      probe.succeeded(body, sentAt);
    } else if (reply.serverIsDown()) {
      lastDown = reply;
    }
    return reply;
  }

  private CallFailedException failure(Reply reply) {
    return reply.status() < 0 ? noReply(reply) : refusal(reply);
  }

  private CallFailedException noReply(Reply reply) {
    String detail = address.quote(reply.body());
    return switch (reply.status()) {
      case Reply.UNREACHABLE ->
          outage(
              "unreachable",
              "Can't reach "
                  + address
                  + " ("
                  + detail
                  + "). Check its address and that the server is up.");
      case Reply.TIMED_OUT ->
          unclear(
              reply,
              "timeout",
              address
                  + " did not answer within its timeout of "
                  + policy.timeout().toMillis() / 1000.0
                  + " s.");
      case Reply.NOT_JSON ->
          unclear(
              reply,
              "unreadable",
              address + " did not answer with a JSON object; check base_url: " + detail);
      case Reply.TOO_LARGE ->
          CallFailedException.ofRow(
              "too_large",
              address + " answered with more than " + (Transport.MAX_BYTES >> 20) + " MB.");
      default ->
          unclear(reply, "connection_lost", address + " broke off the connection: " + detail);
    };
  }

  private CallFailedException refusal(Reply reply) {
    int status = reply.status();
    String answered = address + " answered " + status + ": " + address.quote(reply.body());
    if (reply.quotaIsSpent()) {
      return outage("quota", "The quota is spent. " + answered);
    }
    if (reply.filtered()) {
      return CallFailedException.ofRow("refused", answered);
    }
    if (status == 401 || (status == 403 && kind == Kind.MODEL)) {
      return outage(
          "refused_key",
          "The key was refused; check "
              + (kind == Kind.MODEL ? "api_key_env. " : "headers_env. ")
              + answered);
    }
    if (status / 100 == 3) {
      return outage(
          "redirected",
          "A key is never sent on to another address; configure the final one. " + answered);
    }
    if (status == 404 && kind == Kind.MODEL) {
      return outage("not_found", "Check base_url and model. " + answered);
    }
    if (status == 429 && !reply.neverFits()) {
      return new CallFailedException(
          Blame.BUSY, "rate_limited", answered, reply.waitHint(), () -> false);
    }
    if (status >= 500) {
      return unclear(reply, reply.serverIsDown() ? "unavailable" : "server_error", answered);
    }
    return Set.of(403, 404, 408, 409).contains(status)
        ? unclear(reply, "rejected", answered)
        : CallFailedException.ofRow("rejected", answered);
  }

  private CallFailedException unclear(Reply reply, String cause, String message) {
    long failedAt = System.nanoTime();
    return new CallFailedException(
        Blame.UNCLEAR, cause, message, reply.waitHint(), () -> probe.worksSince(failedAt));
  }

  private static CallFailedException outage(String cause, String message) {
    return new CallFailedException(Blame.OUTAGE, cause, message);
  }
}
