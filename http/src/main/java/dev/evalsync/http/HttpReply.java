package dev.evalsync.http;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import okhttp3.Headers;

/** A server's whole reply, whatever its status. */
public record HttpReply(int status, String body, Headers headers) {
  public boolean succeeded() {
    return status / 100 == 2;
  }

  /** Whether the status says that the same request may work later. */
  public boolean isTransientFailure() {
    return status == 408 || status == 425 || status == 429 || status >= 500;
  }

  /** Whether the server refused this request's content, so that another may still succeed. */
  public boolean refusedContent() {
    return status == 400 || status == 413 || status == 422;
  }

  public Optional<String> header(String name) {
    return Optional.ofNullable(headers.get(name));
  }

  /** How long the server asks us to wait, in a header or in the body. */
  public Optional<Duration> retryAfter() {
    return RetryAfter.in(this, Instant.now());
  }

  /** Parses the body. It is a missing node if the body is not JSON. */
  public JsonNode json() {
    return Json.parseOrMissing(body);
  }

  /** The status and the start of the body, for a message. */
  public String summary() {
    return (status + " " + Texts.shorten(Texts.oneLine(body), 200)).strip();
  }
}
