package dev.evalsync.app.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.service.Role;
import dev.evalsync.service.testing.TestBroker;
import dev.evalsync.service.testing.TestService;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.GitRepo;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.Topic;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BadInputIT {
  @TempDir Path folder;

  @Test
  void malformedRecordOnEachTopicIsSetAsideAndShown() throws Exception {
    TestFiles.write(folder.resolve("rows.jsonl"), "{\"id\":\"a\",\"input\":\"q\"}");
    try (TestService service =
            TestService.start(folder, "datasets: [{name: d, files: rows.jsonl}]");
        Producer<byte[], byte[]> producer = service.cluster().producer(Map.of())) {
      service.awaitRuns("d", 1);
      byte[] key = "d/bad".getBytes(UTF_8);
      // With no slack: configured, nothing reads its topics.
      Set<Topic> read = EnumSet.complementOf(EnumSet.of(Topic.INCIDENTS, Topic.THREADS));
      for (Topic topic : read) {
        producer
            .send(
                new ProducerRecord<>(
                    service.cluster().name(topic),
                    topic.partition(key, 2),
                    key,
                    "{\"schema_version\":1,".getBytes(UTF_8)))
            .get();
      }
      producer.send(new ProducerRecord<>(service.cluster().name(Topic.CHANGES), null, null)).get();
      // A source reads its own topic only at the start.
      service.restart();
      service.put("d", "{\"id\":\"b\",\"input\":\"q\"}");

      assertThat(service.run("d").get("rows").asInt()).isEqualTo(2);
      Api.eventually(
          () -> assertThat(service.dataset("d").get("problems")).hasSize(read.size() + 1));
      assertThat(service.get("/datasets/d").body())
          .contains(read.stream().map(service.cluster()::name).toList());
      assertThat(service.metric("evalsync_dead_letters_total")).isPositive();
    }
  }

  @Test
  void twoIngestProcessesDoNotDoubleChange() {
    GitRepo repo = new GitRepo(folder);
    repo.write("rows.jsonl", "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"note 0\"}").push();
    String config = "datasets: [{name: d, git: {url: \"" + repo.remote() + "\", poll: 50ms}}]";
    String prefix = TestBroker.newPrefix();
    try (TestService all =
            TestService.start(
                folder.resolve("1"), config, Map.of(), prefix, EnumSet.allOf(Role.class));
        TestService second =
            TestService.start(folder.resolve("2"), config, Map.of(), prefix, Set.of(Role.INGEST))) {
      all.awaitRuns("d", 1);
      for (int n = 1; n <= 4; n++) {
        repo.write("rows.jsonl", "{\"id\":\"a\",\"input\":\"q\",\"notes\":\"note " + n + "\"}")
            .push();
        all.awaitRuns("d", n + 1);
      }
      assertThat(second.get("/readyz").status()).isEqualTo(200);
      Api.eventually(
          () ->
              assertThat(
                      all.metric("evalsync_changes_total")
                          + second.metric("evalsync_changes_total"))
                  .isEqualTo(5));
      all.run("d");
      all.awaitRuns("d", 6);
    }
  }

  @Test
  void scheduleStartsRunsAndGuessedEncodingIsShown() throws IOException {
    Files.writeString(
        folder.resolve("rows.csv"),
        "id,question\na,Is the café open?\n",
        StandardCharsets.ISO_8859_1);
    try (TestService service =
        TestService.start(folder, "datasets: [{name: d, files: rows.csv, schedule: 1s}]")) {
      Api.eventually(
          () -> assertThat(service.get("/api/v1/datasets/d/runs").body()).contains("the schedule"));
      Api.eventually(
          () ->
              assertThat(service.dataset("d").get("problems").toString())
                  .contains("rows.csv", "1252"));
    }
  }

  @Test
  void oversizeDeepAndFloodingRequestsAreRefusedInSmallHeap() throws Exception {
    try (Launched process =
        Launched.start(
            folder,
            Map.of("EVALSYNC_JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1"),
            "serve",
            "--port",
            0)) {
      Api service = process.awaitReady();
      String path = "/api/v1/datasets/d/examples";
      assertThat(service.post(path, "{\"input\":" + "[".repeat(100_000)).status()).isEqualTo(400);
      assertThat(service.post(path, "{\"input\":[" + "{},".repeat(2_500_000) + "1]}").status())
          .isEqualTo(413);
      try (Socket huge = announce(service, path, 1L << 33)) {
        assertThat(statusLine(huge)).contains("413");
      }
      List<Socket> flood = new ArrayList<>();
      for (int n = 0; n < 100; n++) {
        flood.add(announce(service, path, 8 << 20));
      }
      Api.eventually(() -> assertThat(flood).filteredOn(BadInputIT::hasReply).hasSize(99));
      for (Socket socket : flood) {
        try (socket) {
          assertThat(hasReply(socket) ? statusLine(socket) : "429").contains("429");
        }
      }
      Api.eventually(() -> service.put("d", "{\"input\":\"q\"}"));
      service.awaitRows("d", 1);
    }
  }

  /** Sends the head of a request and the first byte of its body. */
  private static Socket announce(Api service, String path, long length) throws IOException {
    Socket socket = new Socket("127.0.0.1", service.address().getPort());
    socket.setSoTimeout(60_000);
    socket
        .getOutputStream()
        .write(
            ("POST "
                    + path
                    + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                    + length
                    + "\r\n\r\n{")
                .getBytes(UTF_8));
    return socket;
  }

  private static boolean hasReply(Socket socket) {
    try {
      return socket.getInputStream().available() > 0;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String statusLine(Socket socket) throws IOException {
    return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
  }
}
