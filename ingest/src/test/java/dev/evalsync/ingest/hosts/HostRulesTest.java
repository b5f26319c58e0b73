package dev.evalsync.ingest.hosts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.http.Network;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.testkit.LocalServer.Response;
import dev.evalsync.testkit.git.FakeHost;
import java.net.URI;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HostRulesTest {
  private static final Instant START = Instant.parse("2026-01-02T00:00:00Z");
  private static final String COMMIT = "a".repeat(40);

  private final FakeHost fake = new FakeHost();
  private Instant now = START;
  private final RateLimits limits =
      new RateLimits(((InstantSource) () -> now).withZone(ZoneOffset.UTC));

  @AfterEach
  void stop() {
    fake.close();
  }

  private void report(HostSettings.Kind kind, String repository, String name) {
    GitHost.of(
            new HostSettings(
                kind,
                URI.create(fake.url()),
                repository,
                new Secret("TOKEN", FakeHost.TOKEN),
                Network.DIRECT),
            limits)
        .report(
            new GitHost.Status(
                COMMIT, "topic", name, GitHost.State.PASSED, "Fine.", "https://evals.example.com"));
  }

  private void report(String repository) {
    report(HostSettings.Kind.GITHUB, repository, "evalsync/d");
  }

  static Stream<Response> limitsOfAMinute() {
    return Stream.of(
        new Response(403, "{}", Map.of("Retry-After", "60")),
        new Response(429, "{}", Map.of("Retry-After", "60")),
        new Response(
            403,
            "{}",
            Map.of(
                "X-RateLimit-Remaining",
                "0",
                "X-RateLimit-Reset",
                String.valueOf(START.getEpochSecond() + 60))),
        new Response(403, "{\"message\":\"You have exceeded a secondary rate limit\"}"));
  }

  @ParameterizedTest
  @MethodSource("limitsOfAMinute")
  void nobodyCallsAHostUntilItsLimitEnds(Response limit) {
    fake.first(limit);
    for (int seconds : List.of(0, 1, 59)) {
      now = START.plusSeconds(seconds);
      assertThatThrownBy(() -> report("acme/evals"))
          .isInstanceOf(CannotFinishException.class)
          .hasMessageContaining("00:01:00Z");
    }
    assertThat(fake.requests()).hasSize(1);
    now = START.plusSeconds(60);
    report("acme/evals");
    assertThat(fake.status(COMMIT)).isEqualTo("success: Fine.");
  }

  @ParameterizedTest
  @ValueSource(ints = {301, 307})
  void renamedRepositoryIsFollowed(int status) {
    fake.first(
        new Response(
            status, "{}", Map.of("Location", fake.url() + "/repos/acme/evals/statuses/" + COMMIT)));
    report("acme/former");
    assertThat(fake.status(COMMIT)).isEqualTo("success: Fine.");
  }

  @Test
  void tokenDoesNotFollowToAnotherServer() {
    try (FakeHost other = new FakeHost()) {
      fake.first(
          new Response(
              307, "{}", Map.of("Location", other.url() + "/repos/acme/evals/statuses/" + COMMIT)));
      assertThatThrownBy(() -> report("acme/evals"))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContaining("another server");
      assertThat(other.requests()).isEmpty();
    }
  }

  @Test
  void bitbucketGetsABuildStatusWhateverTheNamesLength() {
    report(HostSettings.Kind.BITBUCKET, "acme/evals", "evalsync/" + "long".repeat(20));
    assertThat(fake.status(COMMIT)).isEqualTo("SUCCESSFUL: Fine.");
    assertThat(fake.statuses().get(0).get("refname").asText()).isEqualTo("topic");
  }
}
