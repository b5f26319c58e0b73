package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.judge.models.CallFailedException.Blame;
import java.time.Duration;
import java.util.Optional;

/** The outcome of sending one request. */
public sealed interface Attempt {
  /**
   * A reply with a status of success and no error in its body.
   *
   * @param json a model's reply, joined if it was streamed; missing for a team's own service
   * @param took the time of this request alone, without waits and earlier tries
   */
  record Answered(String body, JsonNode json, Duration took) implements Attempt {}

  /**
   * Any other outcome.
   *
   * @param reply the server's, if there was one
   */
  record Failed(
      Blame blame, String cause, String message, boolean retryable, Optional<HttpReply> reply)
      implements Attempt {
    /** Whether it says that the server is down or overloaded, whatever the request. */
    boolean serverIsDown() {
      return cause.equals("unreachable") || cause.equals(CallFailedException.OVERLOADED);
    }

    /**
     * A 400 or a 403 that reads like a spent quota or a refused key may only be quoting or refusing
     * one row.
     */
    boolean mayBeAboutTheRow() {
      return blame == Blame.OUTAGE
          && reply.filter(r -> r.status() == 400 || r.status() == 403).isPresent();
    }

    /** The server's complaint, if it refused the request's content. */
    Optional<String> complaint() {
      return reply
          .filter(refusal -> refusal.refusedContent() && blame != Blame.OUTAGE)
          .map(HttpReply::body);
    }

    Duration waitHint() {
      return reply.flatMap(HttpReply::retryAfter).orElse(Duration.ZERO);
    }
  }
}
