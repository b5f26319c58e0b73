package dev.evalsync.judge.models;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.evalsync.schemas.json.Json;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import okhttp3.Headers;

/** What came of one HTTP request. With no usable reply at all, the status is below zero. */
record Reply(int status, String body, Headers headers, JsonNode json) {
  static final int UNREACHABLE = -1;
  static final int TIMED_OUT = -2;
  static final int CUT_OFF = -3;
  static final int NOT_JSON = -4;
  static final int TOO_LARGE = -5;

  private static final Set<Integer> OVERLOADED = Set.of(502, 503, 504, 529);
  private static final Duration LONGEST_HINT = Duration.ofMinutes(10);
  private static final List<String> SPENT =
      List.of(
          "insufficient_quota",
          "credit_balance_exhausted",
          "spend_limit",
          "usage_limit_exceeded",
          "credit balance is too low",
          "API usage limits");

  static Reply none(int status, String why) {
    return new Reply(status, why, Headers.of(), MissingNode.getInstance());
  }

  /** A reply as it came. */
  static Reply of(int status, String body, Headers headers) {
    JsonNode json;
    try {
      json = Json.parse(body);
    } catch (JsonProcessingException e) {
      json = MissingNode.getInstance();
    }
    return new Reply(status, body, headers, json);
  }

  /** A model server's 200 can hold an error, or a proxy's page. */
  Reply fromModelServer() {
    if (!succeeded()) {
      return this;
    }
    if (!json.isObject()) {
      return new Reply(NOT_JSON, body, headers, json);
    }
    JsonNode choice = json.path("choices").path(0);
    JsonNode error = json.hasNonNull("error") ? json.path("error") : choice.path("error");
    if (Json.isBlank(error) && !choice.path("finish_reason").asText().equals("error")) {
      return this;
    }
    int code = error.path("code").asInt();
    return new Reply(code >= 400 && code < 600 ? code : 500, body, headers, json);
  }

  boolean succeeded() {
    return status / 100 == 2;
  }

  /** Whether it says more about the server than about this request. */
  boolean serverIsDown() {
    return status == UNREACHABLE || OVERLOADED.contains(status);
  }

  boolean quotaIsSpent() {
    return status == 402
        || ((status == 429 || status == 400) && SPENT.stream().anyMatch(body::contains));
  }

  /** Azure's content filter, or OpenRouter's moderation. */
  boolean filtered() {
    return (status == 400 && body.contains("content_filter"))
        || (status == 403 && (body.contains("moderation") || body.contains("flagged")));
  }

  /** OpenAI answers 429 to a request that alone exceeds the limit, however long one waits. */
  boolean neverFits() {
    return status == 429 && body.contains("Request too large");
  }

  boolean worthRetrying() {
    if (succeeded() || quotaIsSpent() || neverFits() || status == TOO_LARGE) {
      return false;
    }
    return header("x-should-retry")
        .map(Boolean::parseBoolean)
        .orElse(status < 0 || status >= 500 || status == 408 || status == 409 || status == 429);
  }

  private Optional<String> header(String name) {
    return Optional.ofNullable(headers.get(name));
  }

  /** How long the server asked us to wait. */
  Duration waitHint() {
    double millis =
        header("retry-after-ms")
            .flatMap(Reply::number)
            .or(() -> header("retry-after").flatMap(Reply::retryAfterMillis))
            .orElse(0.0);
    return Duration.ofMillis(
        (long) Math.ceil(Math.max(0, Math.min(millis, (double) LONGEST_HINT.toMillis()))));
  }

  private static Optional<Double> retryAfterMillis(String value) {
    return number(value).map(seconds -> seconds * 1000).or(() -> millisUntil(value));
  }

  private static Optional<Double> millisUntil(String date) {
    try {
      Instant until = ZonedDateTime.parse(date, DateTimeFormatter.RFC_1123_DATE_TIME).toInstant();
      return Optional.of((double) Duration.between(Instant.now(), until).toMillis());
    } catch (DateTimeException | ArithmeticException e) {
      return Optional.empty();
    }
  }

  private static Optional<Double> number(String text) {
    return text.matches("\\d*\\.?\\d+") ? Optional.of(Double.valueOf(text)) : Optional.empty();
  }
}
