package dev.evalsync.app.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.judge.models.ServerAddress;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.Records;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** A run that a service does: this asks for it, waits, and fetches the report. */
final class RemoteRun {
  private static final Duration REQUEST_TIMEOUT = Duration.ofMinutes(2);
  // A service that restarts goes on with its runs.
  private static final Duration AWAY_AT_MOST = Duration.ofMinutes(2);
  private static final long LONGEST_POLL_MILLIS = 2_000;

  private final String server;
  private final Environment environment;
  private final HttpClient http =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(Duration.ofSeconds(10))
          .build();

  RemoteRun(URI server, Environment environment) {
    if (server.getHost() == null
        || server.getUserInfo() != null
        || !Set.of("http", "https").contains(String.valueOf(server.getScheme()))) {
      throw new InvalidInputException(
          "--server must be a URL such as http://localhost:8080. A token goes in EVALSYNC_TOKEN.");
    }
    this.server = server.toString().replaceFirst("/+$", "");
    this.environment = environment;
  }

  /** Starts a run, or with {@code resume} only waits for that one. */
  RunReport finish(String dataset, Optional<String> resume) throws InterruptedException {
    String runs = "/api/v1/datasets/" + DatasetName.check(dataset) + "/runs";
    try {
      String id =
          resume.isPresent() ? resume.get() : Json.parse(send("POST", runs)).path("run").asText();
      if (!id.matches("[\\w-]+")) {
        throw resume.isPresent()
            ? new InvalidInputException("--resume must be the id of a run.")
            : notEvalsync();
      }
      environment.err().println("Run " + id + " on " + server + ": waiting for its results.");
      return await(id, runs);
    } catch (JsonProcessingException e) {
      throw notEvalsync();
    } catch (IOException e) {
      throw new CannotFinishException(
          "Can't get a run from "
              + server
              + " ("
              + Texts.rootMessage(e)
              + "). Check --server and that the service is up.",
          e);
    }
  }

  private CannotFinishException notEvalsync() {
    return new CannotFinishException(server + " does not answer as evalsync does. Check --server.");
  }

  private RunReport await(String id, String runs) throws IOException, InterruptedException {
    long heardAt = System.nanoTime();
    for (long wait = 100; ; wait = Math.min(wait * 3 / 2, LONGEST_POLL_MILLIS)) {
      try {
        if (!isListedAsRunning(id, runs)) {
          RunReport report =
              Records.parse(send("GET", "/api/v1/runs/" + id).getBytes(UTF_8), RunReport.class);
          if (report.status() == RunReport.Status.FINISHED) {
            return report;
          }
        }
        heardAt = System.nanoTime();
      } catch (IOException e) {
        if (e instanceof JsonProcessingException
            || System.nanoTime() - heardAt > AWAY_AT_MOST.toNanos()) {
          throw e;
        }
      }
      Thread.sleep(wait);
    }
  }

  /** The list is cheap, where a large run's report is not. */
  private boolean isListedAsRunning(String id, String runs)
      throws IOException, InterruptedException {
    return Json.parse(send("GET", runs))
        .path("runs")
        .valueStream()
        .anyMatch(
            run ->
                run.path("run").asText().equals(id)
                    && run.path("status").asText().equals("running"));
  }

  private String send(String method, String path) throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(server + path))
            .timeout(REQUEST_TIMEOUT)
            .method(method, HttpRequest.BodyPublishers.noBody());
    Secret token = environment.secret("EVALSYNC_TOKEN");
    if (!environment.variables().getOrDefault(token.variable(), "").isBlank()) {
      request.header("Authorization", "Bearer " + ServerAddress.headerValue(token));
    }
    HttpResponse<String> reply = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    int status = reply.statusCode();
    if (status / 100 == 2) {
      return reply.body();
    }
    String said =
        server
            + " answered "
            + status
            + ": "
            + Texts.shorten(Texts.oneLine(token.redact(detail(reply.body()))), 300);
    if (status >= 500 || status == 429) {
      throw new IOException(said);
    }
    throw status == 401 || status == 403
        ? new CannotFinishException(said + " Set EVALSYNC_TOKEN to the service's token.")
        : new InvalidInputException(said);
  }

  private static String detail(String body) {
    try {
      return Json.parse(body).path("detail").asText(body);
    } catch (JsonProcessingException e) {
      return body;
    }
  }
}
