package dev.evalsync.http;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads how long a server asks its client to wait. */
final class RetryAfter {
  private static final String NUMBER = "\\d{0,15}\\.?\\d{1,15}";
  private static final String UNIT = "ms|milliseconds?|s|secs?|seconds?|m|mins?|minutes?|h|hours?";
  private static final Pattern AMOUNT =
      Pattern.compile("(?i)(" + NUMBER + ") ?(?:(" + UNIT + ")(?![a-z]) ?)?");
  // "retryDelay": "41s", "retry_after": 41, "retry after 41 seconds" and "try again in 1m20.5s".
  private static final Pattern IN_BODY =
      Pattern.compile(
          "(?i)(?:retry[-_ ]?(?:delay|after|in)|try again (?:in|after))(?<millis>[-_]?ms)?"
              + "\\W{0,8}(?:_?seconds\\W{1,8})?(?=\\d)(?!\\d+[-:/]\\d)");

  private RetryAfter() {}

  /** A header wins over the body. A date in the past is a wait of zero. */
  static Optional<Duration> in(HttpReply reply, Instant now) {
    return number(reply, "retry-after-ms")
        .or(() -> number(reply, "Retry-After").map(seconds -> seconds * 1_000))
        .or(() -> reply.header("Retry-After").flatMap(date -> millisUntil(date, now)))
        .or(() -> millisInBody(reply.body()))
        .map(millis -> Duration.ofMillis((long) Math.ceil(Math.max(0, millis))));
  }

  private static Optional<Double> number(HttpReply reply, String header) {
    return reply.header(header).filter(value -> value.matches(NUMBER)).map(Double::valueOf);
  }

  private static Optional<Double> millisUntil(String date, Instant now) {
    try {
      Instant until = ZonedDateTime.parse(date, DateTimeFormatter.RFC_1123_DATE_TIME).toInstant();
      return Optional.of((double) Duration.between(now, until).toMillis());
    } catch (DateTimeException | ArithmeticException e) {
      return Optional.empty();
    }
  }

  /** Adds up the amounts that follow the phrase, such as "1m" and "20.5s". */
  private static Optional<Double> millisInBody(String body) {
    Matcher phrase = IN_BODY.matcher(body);
    if (!phrase.find()) {
      return Optional.empty();
    }
    String usualUnit = phrase.group("millis") == null ? "s" : "ms";
    double millis = 0;
    Matcher amount = AMOUNT.matcher(body).region(phrase.end(), body.length());
    while (amount.lookingAt()) {
      millis +=
          Double.parseDouble(amount.group(1))
              * millisIn(requireNonNullElse(amount.group(2), usualUnit));
      amount.region(amount.end(), body.length());
    }
    return Optional.of(millis);
  }

  private static long millisIn(String unit) {
    return switch (unit.toLowerCase(Locale.ROOT)) {
      case "ms", "millisecond", "milliseconds" -> 1;
      case "m", "min", "mins", "minute", "minutes" -> 60_000;
      case "h", "hour", "hours" -> 3_600_000;
      default -> 1_000;
    };
  }
}
