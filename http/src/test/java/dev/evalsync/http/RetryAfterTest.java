package dev.evalsync.http;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import okhttp3.Headers;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryAfterTest {
  private static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          Retry-After: 2 | try again in 9s | 2000
          Retry-After: 0.25 | | 250
          retry-after-ms: 20.5 | | 21
          Retry-After: Thu, 01 Jan 2026 00:00:30 GMT | | 30000
          Retry-After: Wed, 31 Dec 2025 00:00:00 GMT | | 0
          Retry-After: soon | |
          Retry-After: -1 | |
          | {"details": [{"retryDelay": "41s"}]} | 41000
          | {"message": "upstream: {\\"retryDelay\\": \\"41s\\"}"} | 41000
          | retry_delay { seconds: 7 } | 7000
          | Please retry in 41.5s. | 41500
          | Please try again in 1m20.5s. Visit the docs. | 80500
          | Please try again in 20ms. | 20
          | Please retry after 60 seconds. | 60000
          | Try again in 2 minutes | 120000
          | {"retry_after": 3} | 3000
          | {"retry_after_ms": 300} | 300
          | {"retryAfterSeconds": 12} | 12000
          | Try again after 2026-01-02 |
          | Rate limit of 60 requests a minute. Try again later. |
          """)
  void readsTheWait(String header, String body, Long millis) {
    Headers headers = header == null ? Headers.of() : new Headers.Builder().add(header).build();

    assertThat(RetryAfter.in(new HttpReply(429, requireNonNullElse(body, ""), headers), NOW))
        .isEqualTo(Optional.ofNullable(millis).map(Duration::ofMillis));
  }
}
