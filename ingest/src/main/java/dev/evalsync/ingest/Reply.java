package dev.evalsync.ingest;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.net.http.HttpHeaders;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What an outside service answered. Any secret that it repeated is removed from an error's body.
 */
public record Reply(int status, String body, HttpHeaders headers) {
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(65);

  public boolean succeeded() {
    return status / 100 == 2;
  }

  /** Whether the same request may work later. */
  public boolean mayPass() {
    return status == 408 || status == 425 || status == 429 || status >= 500;
  }

  /** Whether the service refused this request's content, so that other rows may still succeed. */
  public boolean refusedContent() {
    return status == 400 || status == 413 || status == 422;
  }

  /**
   * Whether it asks for a wait so long that a person should rather be told, as of a spent quota.
   */
  public boolean asksTooLongAWait() {
    return retryAfter().filter(wait -> wait.compareTo(LONGEST_WAIT) > 0).isPresent();
  }

  /** How long to wait after this attempt, counted from 1, which may have had no reply. */
  public static Duration waitAfter(int attempt, @Nullable Reply reply) {
    Duration usual = Duration.ofMillis(200L << (attempt - 1));
    if (reply == null) {
      return usual;
    }
    // A limit that names no wait lasts up to a minute, which four of these waits outlast.
    return reply
        .retryAfter()
        .orElse(reply.status == 429 ? Duration.ofSeconds(1L << (2 * attempt - 2)) : usual);
  }

  private Optional<Duration> retryAfter() {
    return headers
        .firstValue("Retry-After")
        .filter(seconds -> seconds.matches("\\d{1,9}(\\.\\d+)?"))
        .map(seconds -> Duration.ofMillis((long) Math.ceil(1000 * Double.parseDouble(seconds))));
  }

  /** The body as JSON, or a missing node if it is none. */
  public JsonNode json() {
    try {
      return Json.parse(body);
    } catch (JsonProcessingException e) {
      return MissingNode.getInstance();
    }
  }

  /** The status and the start of the body, for a message. */
  public String summary() {
    return (status + " " + Texts.shorten(Texts.oneLine(body), 200)).strip();
  }
}
