package dev.evalsync.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A client of a running service. */
public class Api {
  public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 90));

  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final Supplier<URI> address;

  /** A reply. */
  public record Reply(int status, String body, HttpHeaders headers) {
    public JsonNode json() {
      return Api.json(body);
    }
  }

  public Api(Supplier<URI> address) {
    this.address = address;
  }

  public static JsonNode json(String text) {
    try {
      return Json.parse(text);
    } catch (JsonProcessingException e) {
      throw new AssertionError("Not JSON: " + text, e);
    }
  }

  /** Waits until the assertions hold. */
  public static void eventually(org.awaitility.core.ThrowingRunnable assertions) {
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(50))
        .untilAsserted(assertions);
  }

  public URI address() {
    return address.get();
  }

  /** {@code headers} are names and values in turn. */
  public Reply send(String method, String path, String body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(address() + path))
            .timeout(PATIENCE)
            .method(method, HttpRequest.BodyPublishers.ofString(body));
    if (headers.length > 0) {
      request.headers(headers);
    }
    try {
      HttpResponse<String> reply = HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
      return new Reply(reply.statusCode(), reply.body(), reply.headers());
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(method + " " + path + " got no reply", e);
    }
  }

  public Reply get(String path, String... headers) {
    return send("GET", path, "", headers);
  }

  public Reply post(String path, String body, String... headers) {
    return send("POST", path, body, headers);
  }

  /** Adds rows, and expects them to be accepted. */
  public void put(String dataset, String rows) {
    Reply reply = post("/api/v1/datasets/" + dataset + "/examples", rows);
    assertThat(reply.status()).as(reply.body()).isEqualTo(202);
  }

  public JsonNode dataset(String name) {
    return get("/api/v1/datasets/" + name).json();
  }

  public Reply row(String dataset, String id) {
    return get(rowPath(dataset, id));
  }

  public static String rowPath(String dataset, String id) {
    return "/api/v1/datasets/"
        + dataset
        + "/examples/"
        + URLEncoder.encode(id, UTF_8).replace("+", "%20");
  }

  public void awaitRows(String dataset, int rows) {
    eventually(() -> assertThat(dataset(dataset).path("rows").asInt(-1)).isEqualTo(rows));
  }

  /** Waits until the dataset has this many runs, all finished, and returns the newest's report. */
  public JsonNode awaitRuns(String dataset, int count) {
    String path = "/api/v1/datasets/" + dataset + "/runs";
    eventually(
        () ->
            assertThat(get(path).json().findValuesAsText("status"))
                .hasSize(count)
                .containsOnly("finished"));
    return newestRun(dataset);
  }

  /** The report of the dataset's newest run, finished or not. */
  public JsonNode newestRun(String dataset) {
    return get("/api/v1/runs/"
            + get("/api/v1/datasets/" + dataset + "/runs").json().at("/runs/0/run").asText())
        .json();
  }

  /** Starts a full run, and returns its report once it is finished. */
  public JsonNode run(String dataset) {
    return awaitRun(post("/api/v1/datasets/" + dataset + "/runs", "").json().path("run").asText());
  }

  public JsonNode awaitRun(String id) {
    eventually(
        () ->
            assertThat(get("/api/v1/runs/" + id).json().path("status").asText())
                .isEqualTo("finished"));
    return get("/api/v1/runs/" + id).json();
  }

  /** The sum of the series of this name whose labels hold all the given texts. */
  public double metric(String name, String... labels) {
    List<String> series =
        get("/metrics")
            .body()
            .lines()
            .filter(
                line -> line.startsWith(name + "{") && Stream.of(labels).allMatch(line::contains))
            .toList();
    assertThat(series).as(name + List.of(labels)).isNotEmpty();
    return series.stream()
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }
}
