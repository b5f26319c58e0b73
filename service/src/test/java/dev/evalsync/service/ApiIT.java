package dev.evalsync.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ApiIT {
  @TempDir static Path folder;
  private static TestService service;

  @BeforeAll
  static void start() {
    service = TestService.start(folder, "");
  }

  @AfterAll
  static void stop() {
    service.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"a/b", "50% + x", "a%2Fb", "é ☃?#", "../x", "a;b\\c", "history"})
  void anyIdCanBeReadAndDeleted(String id) {
    service.put("ids", Json.write(Json.object().put("id", id).put("input", "q")));
    Api.eventually(
        () -> assertThat(service.row("ids", id).json().path("id").asText()).isEqualTo(id));
    assertThat(service.send("DELETE", Api.rowPath("ids", id), "").status()).isEqualTo(202);
    Api.eventually(() -> assertThat(service.row("ids", id).status()).isEqualTo(404));
    assertThat(service.get(Api.rowPath("ids", id) + "/history").json().findValuesAsText("deleted"))
        .containsExactly("false", "true");
  }

  @Test
  void digitsAndLargeCellsPassThroughKafka() {
    String inputs = "{\"order\":9007199254740993,\"ts\":1766200000.000100}";
    String note =
        new Random(1)
            .ints(2 << 20, 'a', 'z')
            .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
            .toString();
    service.put("exact", "{\"id\":\"r1\",\"inputs\":" + inputs + ",\"notes\":\"" + note + "\"}");
    assertThat(service.awaitRuns("exact", 1).findValuesAsText("cause"))
        .containsExactly("no_target", "no_target");
    service.awaitRows("exact", 1);
    assertThat(service.row("exact", "r1").body().contains(inputs)).isTrue();
    assertThat(
            service
                .row("exact", "r1")
                .json()
                .at("/metadata/expected_behavior")
                .asText()
                .equals(note))
        .isTrue();
    assertThat(service.metric("evalsync_skip_ratio", "exact")).isEqualTo(1);
  }

  @Test
  void badRowRefusesTheWholeRequest() {
    Api.Reply reply =
        service.post(
            "/api/v1/datasets/whole/examples", "{\"id\":\"a\",\"input\":\"q\"}\n{\"id\":\"b\"}");
    assertThat(reply.status()).isEqualTo(400);
    assertThat(reply.headers().firstValue("Content-Type")).contains("application/problem+json");
    assertThat(reply.json().get("detail").asText()).contains("body:2", "input");
    service.put("whole", "[{\"id\":\"c\",\"input\":\"q\"}]");
    service.awaitRuns("whole", 1);
    service.awaitRows("whole", 1);
  }

  @Test
  void everyRowAppearsOnceAcrossPagesDespiteAnInsert() {
    List<String> ids =
        IntStream.range(100, 305).mapToObj(i -> i < 200 ? "r" + i : "s ü%+#&" + i).toList();
    service.put(
        "pages",
        ids.stream()
            .map(id -> "{\"id\":\"" + id + "\",\"input\":\"q\"}\n")
            .collect(Collectors.joining()));
    service.awaitRows("pages", 205);
    JsonNode page = service.get("/api/v1/datasets/pages/examples?limit=50").json();
    List<String> seen = new ArrayList<>(page.findValuesAsText("id"));
    service.put("pages", "{\"id\":\"a-first\",\"input\":\"q\"}");
    service.awaitRows("pages", 206);
    while (!page.get("next").isNull()) {
      page =
          service
              .get("/api/v1/datasets/pages/examples?limit=50&after=" + page.get("next").asText())
              .json();
      seen.addAll(page.findValuesAsText("id"));
    }
    assertThat(seen).isEqualTo(ids);
    assertThat(service.run("pages").at("/results/skipped").asInt()).isEqualTo(412);
  }

  @Test
  void pageOfAnotherSiteIsRefused() throws IOException {
    assertThat(
            service.post("/api/v1/datasets/x/runs", "", "Origin", "https://example.com").status())
        .isEqualTo(403);
    try (Socket socket = new Socket("127.0.0.1", service.address().getPort())) {
      socket
          .getOutputStream()
          .write(
              "GET /api/v1/datasets HTTP/1.1\r\nHost: example.com\r\nConnection: close\r\n\r\n"
                  .getBytes(UTF_8));
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 403");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/api/v1/datasets/nothing", "/api/v1/runs/nothing", "/api/v1/nothing"})
  void unknownThingIsProblemDocument(String path) {
    assertThat(service.get(path).json().get("status").asInt()).isEqualTo(404);
  }
}
