package dev.evalsync.service.http;

import static java.util.Objects.requireNonNullElse;

import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentTooLargeResponse;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.TooManyRequestsResponse;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Bounds the request bodies that are in memory at once, by the size of the heap. A body that can
 * never fit gets 413, and one that finds no room soon gets 429.
 */
final class RequestBodyLimiter {
  private static final int MAX_BODY_BYTES = 64 << 20;
  // Bodies get a 24th of the heap: parsed rows take up to ten times more, and the stages need some.
  private static final int HEAP_DIVISOR = 24;
  private static final int MAX_REQUESTS = 128;
  private static final Duration WAIT = Duration.ofSeconds(2);
  private static final String HELD = "evalsync.admitted";

  private final int capacity;
  private final Semaphore forApi;
  // Anyone can call a hook, and must not be able to use up the API's room.
  private final Semaphore forHooks;

  RequestBodyLimiter(long maxHeap) {
    this.capacity = (int) Math.min(1 << 30, maxHeap / HEAP_DIVISOR);
    this.forApi = new Semaphore(capacity, true);
    this.forHooks = new Semaphore(capacity, true);
  }

  int maxBody() {
    return Math.min(MAX_BODY_BYTES, capacity);
  }

  void register(RoutesConfig routes) {
    routes.before(this::admit);
    routes.after(RequestBodyLimiter::release);
  }

  private void admit(Context request) throws InterruptedException {
    if (request.method().equals(HandlerType.GET)) {
      return;
    }
    long declared =
        request.header("Transfer-Encoding") == null
            ? request.req().getContentLengthLong()
            : maxBody();
    if (declared > maxBody()) {
      throw new ContentTooLargeResponse(
          String.format(
              Locale.ROOT,
              "The body is larger than the limit of %.1f MB. Send the rows in several requests.",
              maxBody() / (double) (1 << 20)));
    }
    boolean hook = request.path().startsWith("/hooks/");
    reserve(request, hook ? forHooks : forApi, declared);
    if (request.path().startsWith("/api/")) {
      long weight = weight(request.bodyAsBytes());
      if (weight > capacity) {
        throw new ContentTooLargeResponse(
            "The body holds more values than this service has memory for. Send the rows in several"
                + " requests.");
      }
      reserve(request, forApi, weight);
    }
  }

  /**
   * Estimates a body's size for admission. Many tiny objects take far more memory than their text.
   */
  private static long weight(byte[] body) {
    long weight = body.length;
    for (byte next : body) {
      weight += next == '{' ? 80 : next == '[' || next == ',' ? 10 : 0;
    }
    return weight;
  }

  /** Raises the request's reservation to this many bytes, or answers 429. */
  private void reserve(Context request, Semaphore space, long bytes) throws InterruptedException {
    Held held = requireNonNullElse(request.attribute(HELD), new Held(space, 0));
    int more = (int) Math.max(bytes, capacity / MAX_REQUESTS) - held.bytes();
    if (more <= 0) {
      return;
    }
    if (space.getQueueLength() >= MAX_REQUESTS / 2
        || !space.tryAcquire(more, WAIT.toMillis(), TimeUnit.MILLISECONDS)) {
      request.header("Retry-After", "1");
      throw new TooManyRequestsResponse(
          "Too many requests are under way, and nothing of this one was taken. Send it again"
              + " shortly.");
    }
    request.attribute(HELD, new Held(space, held.bytes() + more));
  }

  private static void release(Context request) {
    Held held = request.attribute(HELD);
    if (held != null) {
      held.space().release(held.bytes());
    }
  }

  private record Held(Semaphore space, int bytes) {}
}
