package dev.evalsync.judge.models;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells a server that is down from a request that it can't handle, by whether it answers any other.
 * With no other traffic it repeats the last request that worked, or else sends a ping.
 */
final class Probe {
  private static final long REST_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final Predicate<String> works;
  private final Supplier<String> ping;
  private final AtomicReference<@Nullable Success> latest = new AtomicReference<>();
  private long failedAt = System.nanoTime() - REST_NANOS;

  private record Success(String request, long sentAt) {}

  Probe(Predicate<String> works, Supplier<String> ping) {
    this.works = works;
    this.ping = ping;
  }

  void succeeded(String request, long sentAt) {
    Success now = new Success(request, sentAt);
    latest.updateAndGet(kept -> kept != null && kept.sentAt() - sentAt > 0 ? kept : now);
  }

  /** Whether a request that was sent after {@code moment} has worked. */
  boolean workedSince(long moment) {
    Success last = latest.get();
    return last != null && last.sentAt() - moment > 0;
  }

  /** The same, or else whether one works now. */
  synchronized boolean worksSince(long moment) {
    if (workedSince(moment)) {
      return true;
    }
    if (System.nanoTime() - failedAt < REST_NANOS) {
      return false;
    }
    Success last = latest.get();
    if ((last != null && works.test(last.request())) || works.test(ping.get())) {
      return true;
    }
    failedAt = System.nanoTime();
    return false;
  }
}
