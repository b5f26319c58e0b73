package dev.evalsync.app.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.http.Network;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.http.WebClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.service.Service;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;

/** Reads the demo's service through its API, as any other program would. */
final class DemoClient {
  private static final String DATASET = "/api/v1/datasets/research";
  private static final Duration TIMEOUT = Duration.ofMinutes(2);

  private final Service service;

  DemoClient(Service service) {
    this.service = service;
  }

  JsonNode dataset() throws IOException {
    return Json.parse(get(DATASET));
  }

  /** The row's latest revision, once it is the one from this commit. */
  JsonNode awaitRevision(String id, String commit) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    while (true) {
      JsonNode revisions =
          Json.parse(get(DATASET + "/examples/" + id + "/history")).path("revisions");
      JsonNode latest = revisions.path(revisions.size() - 1);
      if (latest.at("/origin/revision").asText().equals(commit)) {
        return latest;
      }
      pause(deadline);
    }
  }

  /** The newest run, if it is finished and is not {@code seen}. */
  Optional<RunReport> runAfter(String seen) throws IOException {
    JsonNode newest = Json.parse(get(DATASET + "/runs?limit=1")).at("/runs/0");
    if (!newest.path("status").asText().equals("finished")
        || newest.path("run").asText().equals(seen)) {
      return Optional.empty();
    }
    return Optional.of(
        RecordJson.parse(
            get("/api/v1/runs/" + newest.path("run").asText()).getBytes(UTF_8), RunReport.class));
  }

  RunReport awaitRunAfter(String seen) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    Optional<RunReport> run = runAfter(seen);
    while (run.isEmpty()) {
      pause(deadline);
      run = runAfter(seen);
    }
    return run.get();
  }

  private void pause(long deadline) throws InterruptedException {
    if (!service.stillRunningAfter(Duration.ofMillis(50)) || System.nanoTime() > deadline) {
      throw new CannotFinishException("The demo stopped before its run had finished.");
    }
  }

  private String get(String path) throws IOException {
    // The service has its port only once it has started.
    ServerAddress address = ServerAddress.of(service.address().resolve(path));
    HttpReply reply =
        new WebClient(Network.DIRECT, address, WebClient.Limits.of(TIMEOUT, 16))
            .send("GET", "", null);
    if (reply.status() != 200) {
      throw new CannotFinishException(
          "The demo's service answered " + reply.status() + ": " + reply.body());
    }
    return reply.body();
  }
}
