package dev.evalsync.ingest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.http.Network;
import dev.evalsync.http.WebClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.testkit.LocalServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RestClientTest {
  private static RestClient client(LocalServer server) {
    WebClient.Limits limits = new WebClient.Limits(Duration.ofMinutes(1), Duration.ofSeconds(2), 1);
    return new RestClient(server.url(), Map.of(), List.of(), Network.DIRECT, limits);
  }

  @Test
  void replyThatStallsHalfwayIsAskedForAgain() {
    try (LocalServer server =
        new LocalServer(request -> new LocalServer.Response(200, "[1, 2, 3]"))) {
      server.stallNextReply();

      assertThat(client(server).get("/rows").json()).hasSize(3);
      assertThat(server.requests()).hasSize(2);
    }
  }

  @Test
  void replyPastTheLimitIsNotAskedForAgain() {
    try (LocalServer server =
        new LocalServer(request -> new LocalServer.Response(200, "x".repeat(2 << 20)))) {
      assertThatThrownBy(() -> client(server).get("/rows"))
          .isInstanceOf(CannotFinishException.class)
          .hasMessageContaining("more than 1 MB");
      assertThat(server.requests()).hasSize(1);
    }
  }
}
