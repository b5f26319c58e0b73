package dev.evalsync.ingest.hosted;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.Reply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Repeats a read and the write that rests on it together. */
public final class ReadModifyWrite {
  private ReadModifyWrite() {}

  /** The write met a rate limit, another writer or a passing fault. */
  private static final class NotNow extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable Reply reply;

    NotNow(String message, @Nullable Reply reply) {
      super(message);
      this.reply = reply;
    }
  }

  /**
   * Sends a write that rests on what was just read. It is sent once, since after a wait it could
   * undo a person's edit. Call it within {@link #untilDone}, which starts over with the read.
   */
  public static Reply send(RestClient api, String method, String path, JsonNode body) {
    Reply reply;
    try {
      reply = api.sendOnce(method, path, body);
    } catch (UncheckedIOException e) {
      throw new NotNow(requireNonNull(e.getMessage()), null);
    }
    if (reply.mayPass() || reply.status() == 409) {
      throw new NotNow("The service did not take a write: " + reply.summary(), reply);
    }
    return reply;
  }

  static <T> T untilDone(Supplier<T> readAndWrite) {
    for (int attempt = 1; ; attempt++) {
      try {
        return readAndWrite.get();
      } catch (NotNow e) {
        if (attempt == RestClient.ATTEMPTS || (e.reply != null && e.reply.asksTooLongAWait())) {
          throw new CannotFinishException(
              Texts.sentence(Texts.rootMessage(e)) + " What was written stays; try again later.",
              e);
        }
        pause(Reply.waitAfter(attempt, e.reply));
      }
    }
  }

  private static void pause(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted.", e);
    }
  }
}
