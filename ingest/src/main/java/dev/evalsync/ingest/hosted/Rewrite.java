package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.RestClient.Reply;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Repeats a read and the write that rests on it together. */
final class Rewrite {
  private static final int ATTEMPTS = 6;
  private static final long LONGEST_WAIT_MILLIS = 65_000;

  private Rewrite() {}

  /** The write met a rate limit, another writer or a passing fault. */
  static final class NotNow extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private final boolean limited;
    private final String retryAfter;

    NotNow(String message, @Nullable Reply reply) {
      super(message);
      this.limited = reply != null && reply.status() == 429;
      this.retryAfter = reply == null ? "" : reply.headers().firstValue("Retry-After").orElse("");
    }

    private long waitMillis(int attempt) {
      if (retryAfter.matches("\\d{1,9}(\\.\\d+)?")) {
        return (long) Math.ceil(1000 * Double.parseDouble(retryAfter));
      }
      // A limit that names no wait lasts up to a minute, which these waits together outlast.
      return limited ? 1_000L * (long) Math.pow(3, attempt - 1) : 50L << attempt;
    }
  }

  static <T> T untilDone(Supplier<T> readAndWrite) {
    for (int attempt = 1; ; attempt++) {
      try {
        return readAndWrite.get();
      } catch (NotNow e) {
        if (attempt == ATTEMPTS) {
          throw new CannotFinishException(
              Texts.sentence(Texts.rootMessage(e)) + " What was written stays; try again later.",
              e);
        }
        pause(Math.min(LONGEST_WAIT_MILLIS, e.waitMillis(attempt)));
      }
    }
  }

  private static void pause(long millis) {
    try {
      Thread.sleep(millis);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted.", e);
    }
  }
}
