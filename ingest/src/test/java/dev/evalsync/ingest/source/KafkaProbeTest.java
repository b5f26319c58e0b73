package dev.evalsync.ingest.source;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.ingest.git.hooks.GitHooks;
import dev.evalsync.ingest.langsmith.AutomationRuleHooks;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.topics.Cluster;
import io.javalin.Javalin;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class KafkaProbeTest {
  @Test
  void hooksAcknowledgeNothingWhileKafkaIsAway() throws Exception {
    Secret secret = new Secret("HOOK", "sesame");
    Clock clock = Clock.systemUTC();
    try (ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      Cluster cluster = new Cluster("127.0.0.1:" + silent.getLocalPort(), "t.", "test", Map.of());
      try (KafkaProbe kafka = new KafkaProbe(cluster);
          ChangeLog log = new ChangeLog(cluster, clock, new SimpleMeterRegistry());
          Alerts alerts = new Alerts(cluster, clock)) {
        GitHooks git =
            new GitHooks(
                Map.of("d", new GitHooks.Hook(secret, "main", () -> {})), kafka::require, clock);
        AutomationRuleHooks rules =
            new AutomationRuleHooks(
                Map.of(
                    "d",
                    new AutomationRuleHooks.Hook(
                        secret, Optional.empty(), true, alerts.of("d", "hook"))),
                log,
                kafka,
                clock);
        Javalin server =
            Javalin.create(
                    config -> {
                      git.register(config.routes);
                      rules.register(config.routes);
                      config.routes.exception(
                          CannotFinishException.class,
                          (e, request) -> request.status(503).result(e.getMessage()));
                    })
                .start("127.0.0.1", 0);
        try {
          List<CompletableFuture<HttpResponse<String>>> replies =
              List.of(
                  post(server, "git", "{\"ref\":\"refs/heads/main\"}"),
                  post(
                      server, "langsmith", "{\"runs\":[{\"id\":\"r\",\"inputs\":{\"q\":\"Q\"}}]}"));

          assertThat(replies)
              .extracting(reply -> reply.join().body())
              .allMatch(body -> body.startsWith("Kafka can't be reached"));
          assertThat(post(server, "git", "{\"ref\":\"refs/tags/v1\"}").join().statusCode())
              .isEqualTo(200);
        } finally {
          server.stop();
        }
      }
    }
  }

  private static CompletableFuture<HttpResponse<String>> post(
      Javalin server, String hook, String body) {
    return HttpClient.newHttpClient()
        .sendAsync(
            HttpRequest.newBuilder(
                    URI.create("http://127.0.0.1:" + server.port() + "/hooks/" + hook + "/d"))
                .headers("X-Gitlab-Token", "sesame", "Authorization", "Bearer sesame")
                .POST(HttpRequest.BodyPublishers.ofString(body))
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }
}
