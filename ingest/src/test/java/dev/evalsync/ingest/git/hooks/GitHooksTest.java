package dev.evalsync.ingest.git.hooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Hashes;
import io.javalin.Javalin;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GitHooksTest {
  private static final String SECRET = "It's a Secret to Everybody";
  private static final String SIGNING_KEY = "thirty-two bytes of a signing key";
  private static final Instant NOW = Instant.ofEpochSecond(1_700_000_000);
  private static final String PUSH =
      "{\"ref\":\"refs/heads/main\",\"repository\":{\"clone_url\":\"/no/such/repository\"},\"by\":\"Zoë"
          + " & co\"}";
  private static final String FORM = "payload=" + URLEncoder.encode(PUSH, UTF_8);
  private static final AtomicInteger WAKES = new AtomicInteger();
  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static Javalin server;

  @BeforeAll
  static void start() {
    String token = "whsec_" + Base64.getEncoder().encodeToString(SIGNING_KEY.getBytes(UTF_8));
    GitHooks hooks =
        new GitHooks(
            Map.of(
                "d", new GitHooks.Hook(new Secret("HOOK", SECRET), "main", WAKES::incrementAndGet),
                "signed",
                    new GitHooks.Hook(new Secret("HOOK", token), "main", WAKES::incrementAndGet)),
            () -> {},
            Clock.fixed(NOW, ZoneOffset.UTC));
    server = Javalin.create(config -> hooks.register(config.routes)).start("127.0.0.1", 0);
  }

  @AfterAll
  static void stop() {
    server.stop();
  }

  private static byte[] hmac(String secret, String text) {
    return Hashes.hmac(secret.getBytes(UTF_8), text.getBytes(UTF_8));
  }

  private static String[] headers(String host, String event, String secret, String signed) {
    String hex = HexFormat.of().formatHex(hmac(secret, signed));
    return switch (host) {
      case "GitHub" ->
          new String[] {
            "X-GitHub-Event",
            event,
            "X-Hub-Signature-256",
            "sha256=" + hex,
            "X-Hub-Signature",
            "sha1=00"
          };
      case "GitLab" -> new String[] {"X-Gitlab-Event", event, "X-Gitlab-Token", secret};
      case "Bitbucket" -> new String[] {"X-Event-Key", event, "X-Hub-Signature", "sha256=" + hex};
      default ->
          new String[] {
            "X-" + host + "-Event",
            event,
            "X-" + host + "-Signature",
            hex,
            "X-GitHub-Event",
            event,
            "X-Hub-Signature-256",
            "sha256=" + hex
          };
    };
  }

  /** Returns the status, having checked that the source was woken for a 202 alone. */
  private static int post(String dataset, String body, String... headers) throws Exception {
    WAKES.set(0);
    HttpRequest request =
        HttpRequest.newBuilder(
                URI.create("http://127.0.0.1:" + server.port() + "/hooks/git/" + dataset))
            .header(
                "Content-Type",
                body.startsWith("{") ? "application/json" : "application/x-www-form-urlencoded")
            .headers(headers)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build();
    int status = HTTP.send(request, HttpResponse.BodyHandlers.discarding()).statusCode();
    assertThat(WAKES).hasValue(status == 202 ? 1 : 0);
    return status;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          GitHub    | push              | 202 | {"ref":"refs/heads/main"}
          GitHub    | push              | 202 | {"ref":"refs/heads/main","deleted":true,"head_commit":null}
          GitHub    | push              | 202 | {}
          GitHub    | push              | 202 | {"ref":null}
          GitHub    | push              | 202 | payload=%zz
          GitHub    | push              | 200 | {"ref":"refs/heads/evalsync/d"}
          GitHub    | push              | 200 | payload=%7B%22ref%22%3A%22refs%2Fheads%2Fx%2Fmain%22%7D
          GitHub    | push              | 200 | {"ref":"refs/tags/main"}
          GitHub    | ping              | 200 | {"zen":"z"}
          GitLab    | Push Hook         | 202 | {"object_kind":"push","ref":"refs/heads/main"}
          GitLab    | Push Hook         | 200 | {"object_kind":"push","ref":"refs/heads/other"}
          GitLab    | Tag Push Hook     | 200 | {"object_kind":"tag_push"}
          Gitea     | push              | 202 | {"ref":"refs/heads/main"}
          Gitea     | delete            | 202 | {"ref":"main","ref_type":"branch"}
          Gitea     | delete            | 200 | {"ref":"main","ref_type":"tag"}
          Forgejo   | push              | 202 | {"ref":"refs/heads/main"}
          Forgejo   | issues            | 200 | {}
          Bitbucket | repo:push         | 202 | {"push":{"changes":[{"new":{"name":"x"}},{"new":{"name":"main"}}]}}
          Bitbucket | repo:push         | 202 | {"push":{"changes":[{"new":null,"old":{"type":"branch","name":"main"}}]}}
          Bitbucket | repo:push         | 202 | {"push":{"changes":[]}}
          Bitbucket | repo:push         | 200 | {"push":{"changes":[{"new":{"type":"tag","name":"main"}}]}}
          Bitbucket | repo:refs_changed | 202 | {"changes":[{"ref":{"id":"refs/heads/main"}}]}
          Bitbucket | repo:refs_changed | 200 | {"changes":[{"ref":{"id":"refs/heads/other"}}]}
          Bitbucket | diagnostics:ping  | 200 | {"test":true}
          """)
  void onlyTheRightSecretAndTheWatchedBranchWakeTheSource(
      String host, String event, int status, String body) throws Exception {
    assertThat(post("d", body, headers(host, event, SECRET, body))).isEqualTo(status);
    assertThat(post("d", body, headers(host, event, "another", body))).isEqualTo(401);
  }

  @Test
  void hostsSignFormsDifferently() throws Exception {
    assertThat(post("d", FORM, headers("GitHub", "push", SECRET, FORM))).isEqualTo(202);
    assertThat(post("d", FORM, headers("GitHub", "push", SECRET, PUSH))).isEqualTo(401);
    assertThat(post("d", FORM, headers("Gitea", "push", SECRET, PUSH))).isEqualTo(202);
    assertThat(post("d", FORM, headers("Forgejo", "push", SECRET, PUSH))).isEqualTo(202);
  }

  @Test
  void publishedVectorsHold() throws Exception {
    String github = "sha256=757107ea0eb2509fc211221cce984b8a37570b6d7586c22c46f4379c8b043e17";
    String bitbucket = "sha256=a4771c39fbe90f317c7824e83ddef3caae9cb3d976c214ace1f2937e133263c9";
    assertThat(post("d", "Hello, World!", "X-Hub-Signature-256", github)).isEqualTo(202);
    assertThat(post("d", "Hello World!", "X-Event-Key", "repo:push", "X-Hub-Signature", bitbucket))
        .isEqualTo(202);
    assertThat(post("d", "Hello World!", "X-Hub-Signature", bitbucket)).isEqualTo(202);
  }

  @Test
  void missingSignatureOrChangedBodyIsRefused() throws Exception {
    for (String header :
        List.of("X-GitHub-Event", "X-Gitlab-Event", "X-Gitea-Event", "X-Event-Key", "X-Other")) {
      assertThat(post("d", PUSH, header, "push")).isEqualTo(401);
    }
    assertThat(post("d", PUSH + " ", headers("GitHub", "push", SECRET, PUSH))).isEqualTo(401);
  }

  @ParameterizedTest
  @CsvSource({
    "signed, 0, 202",
    "signed, -299, 202",
    "signed, -301, 401",
    "signed, 301, 401",
    "d, 0, 401"
  })
  void gitLabsSigningTokenCoversTheTime(String dataset, int seconds, int status) throws Exception {
    String time = Long.toString(NOW.getEpochSecond() + seconds);
    String signature =
        Base64.getEncoder().encodeToString(hmac(SIGNING_KEY, "id1." + time + "." + PUSH));
    String[] headers = {
      "X-Gitlab-Event",
      "Push Hook",
      "webhook-id",
      "id1",
      "webhook-timestamp",
      time,
      "webhook-signature",
      "v1,b2xk v1," + signature
    };
    assertThat(post(dataset, PUSH, headers)).isEqualTo(status);
    assertThat(post(dataset, PUSH + " ", headers)).isEqualTo(401);
  }
}
