package dev.evalsync.judge.models;

import java.time.Duration;
import java.util.HashSet;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells a server that fails every request from one that can't handle a particular request. It
 * watches the requests that pass, and when they do not settle the question it sends one itself: the
 * last request that worked, and then a ping.
 */
final class ServerHealth {
  private static final Duration BETWEEN_PROBES = Duration.ofSeconds(1);

  private final Function<String, Attempt> server;
  private final Supplier<String> ping;

  // Requests are numbered as they are sent, and a "moment" is the latest number at that time.
  private long sent;
  private final NavigableSet<Long> inFlight = new TreeSet<>();
  private long lastAnswered;
  private @Nullable String lastAnsweredBody;

  // What has happened since the last answer.
  private final Set<Integer> failedBodies = new HashSet<>();
  private long firstFailure;
  private @Nullable Long rateLimitedSinceNanos;

  private final Object probing = new Object();
  private long probeFailedNanos = System.nanoTime() - BETWEEN_PROBES.toNanos();

  ServerHealth(Function<String, Attempt> server, Supplier<String> ping) {
    this.server = server;
    this.ping = ping;
  }

  /** Sends a request, and notes whether it was answered. */
  Attempt send(String body) {
    long number = begin();
    try {
      Attempt attempt = server.apply(body);
      if (attempt instanceof Attempt.Answered) {
        answered(number, body);
      }
      return attempt;
    } finally {
      end(number);
    }
  }

  private synchronized long begin() {
    inFlight.add(++sent);
    return sent;
  }

  private synchronized void end(long number) {
    inFlight.remove(number);
    notifyAll();
  }

  private synchronized void answered(long number, String body) {
    if (number > lastAnswered) {
      lastAnswered = number;
      lastAnsweredBody = body;
    }
    failedBodies.clear();
    rateLimitedSinceNanos = null;
  }

  /** Notes a request that failed for good, after its retries. */
  synchronized void failed(String body) {
    if (failedBodies.isEmpty()) {
      firstFailure = sent;
    }
    failedBodies.add(body.hashCode());
  }

  /** Notes a 429, and returns for how long the server has answered nothing since the first. */
  synchronized Duration rateLimited() {
    if (rateLimitedSinceNanos == null) {
      rateLimitedSinceNanos = System.nanoTime();
    }
    return Duration.ofNanos(System.nanoTime() - rateLimitedSinceNanos);
  }

  /**
   * Whether at least so many different requests have failed since the last answer. Failures come
   * back sooner than answers, so it first waits for the requests that were sent before them.
   */
  synchronized boolean failedInARow(int requests) {
    try {
      while (failedBodies.size() >= requests && inFlight.floor(firstFailure) != null) {
        wait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted");
    }
    return failedBodies.size() >= requests;
  }

  synchronized boolean neverAnswered() {
    return lastAnsweredBody == null;
  }

  /** Whether only one request has been tried so far, however often. */
  synchronized boolean knowsOnlyOneRequest() {
    return neverAnswered() && failedBodies.size() < 2;
  }

  synchronized long now() {
    return sent;
  }

  /** Whether a request that was sent after the moment has been answered. It may send two. */
  boolean answersSince(long moment) {
    synchronized (probing) {
      String known;
      synchronized (this) {
        if (lastAnswered > moment) {
          return true;
        }
        known = lastAnsweredBody;
      }
      if (System.nanoTime() - probeFailedNanos < BETWEEN_PROBES.toNanos()) {
        return false;
      }
      if ((known != null && send(known) instanceof Attempt.Answered)
          || send(ping.get()) instanceof Attempt.Answered) {
        return true;
      }
      probeFailedNanos = System.nanoTime();
      return false;
    }
  }
}
