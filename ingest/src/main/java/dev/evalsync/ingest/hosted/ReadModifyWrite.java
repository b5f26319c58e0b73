package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import java.util.Optional;
import java.util.function.Supplier;

/** Retries a write together with the read that it is based on. */
public final class ReadModifyWrite {
  private ReadModifyWrite() {}

  /**
   * Sends a write that is based on a fresh read. It is sent only once, since after a wait it could
   * undo a person's edit. Call it within {@link #untilDone}, which starts over with the read.
   */
  public static HttpReply send(RestClient api, String method, String path, JsonNode body) {
    HttpReply reply = api.sendOnce(method, path, body);
    if (reply.isTransientFailure() || reply.status() == 409) {
      throw new RestClient.TransientFailure(
          "The service did not take a write: " + reply.summary(), Optional.of(reply));
    }
    return reply;
  }

  static <T> T untilDone(Supplier<T> readAndWrite) {
    try {
      return RestClient.retrying(readAndWrite);
    } catch (RestClient.TransientFailure e) {
      throw new CannotFinishException(
          Texts.sentence(Texts.rootMessage(e)) + " What was written stays; try again later.", e);
    }
  }
}
