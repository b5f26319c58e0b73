package dev.evalsync.app.runs;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.OnInterrupt;
import dev.evalsync.http.HttpReply;
import dev.evalsync.http.Network;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.http.WebClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.RunRequest;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Asks a service for a run, waits for it, and fetches its report. */
final class RemoteRun {
  // The report of a large run is one reply.
  private static final WebClient.Limits LIMITS =
      new WebClient.Limits(Duration.ofMinutes(10), Duration.ofMinutes(2), 1_024);
  // A service that restarts goes on with its runs.
  private static final Duration LONGEST_OUTAGE = Duration.ofMinutes(2);
  private static final long LONGEST_POLL_MILLIS = 2_000;

  private final String server;
  private final Environment environment;
  private final WebClient client;
  private boolean reached;

  RemoteRun(URI server, Environment environment) {
    if (server.getHost() == null
        || server.getUserInfo() != null
        || !Set.of("http", "https").contains(String.valueOf(server.getScheme()))) {
      throw new InvalidInputException(
          "--server must be a URL such as http://localhost:8080. A token goes in EVALSYNC_TOKEN.");
    }
    this.server = server.toString().replaceFirst("/+$", "");
    this.environment = environment;
    ServerAddress address = ServerAddress.of(URI.create(this.server));
    Secret token = environment.secret("EVALSYNC_TOKEN");
    this.client =
        new WebClient(
            Network.of(environment::secret),
            token.isSet() ? address.withSecretHeader("Authorization", "Bearer ", token) : address,
            LIMITS);
  }

  /** Starts a run, or with {@code resume} only waits for that one. */
  RunReport finish(String dataset, RunRequest request, Optional<String> resume)
      throws InterruptedException {
    String path = "/api/v1/datasets/" + DatasetName.check(dataset);
    String runs = path + "/runs";
    try {
      if (resume.isEmpty()) {
        requireReadableSource(patiently(() -> summary(path)));
      }
      String id =
          resume.isPresent()
              ? resume.get()
              : Json.parse(send("POST", runs, RecordJson.string(request))).path("run").asText();
      if (!id.matches("[\\w-]+")) {
        throw resume.isPresent()
            ? new InvalidInputException("--resume must be the id of a run.")
            : notEvalsync();
      }

      RunReport report = offeringToCancel(id, runs);
      requireReadableSource(patiently(() -> summary(path)));
      return report;
    } catch (JsonProcessingException e) {
      throw notEvalsync();
    } catch (IOException e) {
      throw unreachable("Can't get a run from the service. ", e);
    }
  }

  private RunReport offeringToCancel(String id, String runs)
      throws IOException, InterruptedException {
    String offer =
        "Run %s goes on in the service. Stop it with: evalsync cancel %s --server %s"
            .formatted(id, id, server);
    try (OnInterrupt hook = new OnInterrupt(() -> environment.err().println(offer))) {
      environment.err().println("Run " + id + " on " + server + ": waiting for its results.");
      return patiently(() -> finished(id, runs));
    }
  }

  void cancel(String id) {
    if (!id.matches("[\\w-]+")) {
      throw new InvalidInputException("RUN must be the id of a run.");
    }
    try {
      send("POST", "/api/v1/runs/" + id + "/cancel", null);
    } catch (IOException e) {
      throw unreachable("The run was not cancelled. ", e);
    }
  }

  private static CannotFinishException unreachable(String lead, IOException cause) {
    return new CannotFinishException(
        lead
            + Texts.sentence(Texts.rootMessage(cause))
            + " Check --server and that the service is up.",
        cause);
  }

  /** The service would score the last rows that it could read, and their verdict would mislead. */
  private static void requireReadableSource(JsonNode dataset) {
    for (JsonNode problem : dataset.path("problems")) {
      if (problem.path("about").asText().equals("source")) {
        throw new CannotFinishException(
            "The service can't read the dataset's source, so its rows are out of date. "
                + problem.path("message").asText());
      }
    }
  }

  private CannotFinishException notEvalsync() {
    return new CannotFinishException(server + " does not answer as evalsync does. Check --server.");
  }

  /** One look at the service, which gives nothing while there is nothing yet. */
  private interface Poll<T> {
    Optional<T> look() throws IOException;
  }

  /**
   * A dataset that has no rows yet has no summary, and the request for a run says whether it may
   * have any.
   */
  private Optional<JsonNode> summary(String path) throws IOException {
    try {
      return Optional.of(Json.parse(get(path)));
    } catch (InvalidInputException e) {
      return Optional.of(Json.object());
    }
  }

  private Optional<RunReport> finished(String id, String runs) throws IOException {
    return isListedAsRunning(id, runs)
        ? Optional.empty()
        : Optional.of(RecordJson.parse(get("/api/v1/runs/" + id).getBytes(UTF_8), RunReport.class))
            .filter(report -> report.status() != RunReport.Status.RUNNING);
  }

  /**
   * Waits out a service that is catching up or restarting, but not an address at which nothing has
   * ever answered.
   */
  private <T> T patiently(Poll<T> poll) throws IOException, InterruptedException {
    long lastReplyAt = System.nanoTime();
    for (long wait = 100; ; wait = Math.min(wait * 3 / 2, LONGEST_POLL_MILLIS)) {
      try {
        Optional<T> found = poll.look();
        if (found.isPresent()) {
          return found.get();
        }
        lastReplyAt = System.nanoTime();
      } catch (IOException e) {
        if (e instanceof JsonProcessingException
            || !reached
            || System.nanoTime() - lastReplyAt > LONGEST_OUTAGE.toNanos()) {
          throw e;
        }
      }
      Thread.sleep(wait);
    }
  }

  /** Polls the list of runs, which is far cheaper to fetch than a large run's report. */
  private boolean isListedAsRunning(String id, String runs) throws IOException {
    return Json.parse(get(runs))
        .path("runs")
        .valueStream()
        .anyMatch(
            run ->
                run.path("run").asText().equals(id)
                    && run.path("status").asText().equals("running"));
  }

  private String get(String path) throws IOException {
    return send("GET", path, null);
  }

  private String send(String method, String path, @Nullable String body) throws IOException {
    HttpReply reply = client.send(method, path, body);
    reached = true;
    if (reply.succeeded()) {
      return reply.body();
    }
    int status = reply.status();
    String said =
        server
            + " answered "
            + status
            + ": "
            + client.quote(reply.json().path("detail").asText(reply.body()));
    if (reply.isTransientFailure()) {
      throw new IOException(said);
    }
    throw status == 401 || status == 403
        ? new CannotFinishException(said + " Set EVALSYNC_TOKEN to the service's token.")
        : new InvalidInputException(said);
  }
}
