package dev.evalsync.testkit.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer.Request;
import dev.evalsync.testkit.LocalServer.Response;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * LangSmith as documented: metadata is replaced whole, {@code dataset_split} is added, a page holds
 * 100, each write makes a version, and a deleted example keeps its id.
 */
public final class LangSmithStandIn extends StandIn {
  public static final String KEY = "lsv2_pt_stand_in";
  public static final String PROJECT = "00000000-0000-4000-8000-00000000000f";
  private static final Pattern PART =
      Pattern.compile("(?s)name=\"([^\"]+)\".*?\r\n\r\n(.*?)\r\n--");

  /** Whether to be a lesser server: no prefix, versions, bulk, counts, order or filter by id. */
  public volatile boolean minimal;

  private final Map<String, String> datasets = new LinkedHashMap<>();
  private final Map<String, ObjectNode> examples = new LinkedHashMap<>();
  private final NavigableMap<String, List<ObjectNode>> versions = new TreeMap<>();
  private final Set<String> usedIds = new HashSet<>();
  private final Map<String, JsonNode> runs = new HashMap<>();
  private final List<JsonNode> feedback = new ArrayList<>();
  private int ticks;

  @Override
  public Map<String, String> variables() {
    return Map.of("LANGSMITH_ENDPOINT", server.url(), "LANGSMITH_API_KEY", KEY);
  }

  @Override
  Response answer(Request request) {
    if (!KEY.equals(request.headers().getFirst("x-api-key"))) {
      return error(401, "Invalid token " + request.headers().getFirst("x-api-key"));
    }
    String path =
        minimal ? request.uri().getPath() : request.uri().getPath().replaceFirst("^(/api)?/v1", "");
    Matcher uuid = Pattern.compile("[0-9a-f-]{36}").matcher(path);
    String id = uuid.find() ? uuid.group() : "";
    String route = request.method() + " " + uuid.replaceFirst("ID");
    if (minimal && route.matches(".*(bulk|version|/info|/v2/|platform).*|GET /examples/ID")) {
      return error(404, "Not Found");
    }
    return switch (route) {
      case "GET /info" ->
          new Response(
              200,
              "{\"version\":\"0.16.0\",\"instance_flags\":{\"dataset_examples_multipart_enabled\":true}}");
      case "GET /datasets" ->
          array(
              datasets.keySet().stream()
                  .filter(name -> query(request, "name", name).equals(name))
                  .map(this::dataset));
      case "POST /datasets" -> ok(dataset(request.json().get("name").asText()));
      case "GET /datasets/ID/version" -> ok(Json.object().put("as_of", versions.lastKey()));
      case "GET /examples" -> list(request);
      case "GET /examples/ID" ->
          examples.containsKey(id) ? ok(examples.get(id)) : error(404, "Example not found");
      case "POST /examples" -> create(List.of(request.json()));
      case "POST /examples/bulk" -> create(request.json().valueStream().toList());
      case "PATCH /examples/ID" -> update(id, request.json());
      case "POST /platform/datasets/ID/examples", "PATCH /platform/datasets/ID/examples" ->
          multipart(id, request);
      case "DELETE /examples/ID" -> {
        delete(id);
        yield ok(Json.object());
      }
      case "GET /runs/ID" -> runs.containsKey(id) ? ok(runs.get(id)) : error(404, "Run not found");
      case "GET /api/v2/runs/ID" -> runV2(id, request);
      case "GET /feedback" ->
          array(
              feedback.stream()
                  .filter(one -> all(request, "run").contains(one.get("run_id").asText())));
      default -> error(404, "Not Found");
    };
  }

  private static Response array(Stream<? extends JsonNode> values) {
    return ok(Json.array().addAll(values.toList()));
  }

  private ObjectNode dataset(String name) {
    String id = datasets.computeIfAbsent(name, any -> newId());
    ObjectNode dataset = Json.object().put("id", id).put("name", name).put("data_type", "kv");
    return minimal ? dataset : dataset.put("example_count", items(name).size());
  }

  private String newId() {
    return UUID.nameUUIDFromBytes(tick().getBytes(UTF_8)).toString();
  }

  /** A time without a zone, as LangSmith gives them. */
  private String tick() {
    return "2026-01-01T00:00:00.%06d".formatted(++ticks);
  }

  private void changed() {
    versions.put(tick(), List.copyOf(examples.values()));
  }

  private Response list(Request request) {
    int limit = Integer.parseInt(query(request, "limit", "100"));
    if (limit > 100) {
      return error(422, "limit is at most 100");
    }
    String asOf = query(request, "as_of", "latest");
    List<String> ids = minimal ? List.of() : all(request, "id");
    Comparator<ObjectNode> order =
        !minimal && query(request, "order", "").equals("id")
            ? Comparator.comparing(one -> one.get("id").asText())
            : Comparator.comparing((ObjectNode one) -> one.get("modified_at").asText()).reversed();
    return array(
        (asOf.equals("latest") ? examples.values() : versions.floorEntry(asOf).getValue())
            .stream()
                .filter(one -> one.get("dataset_id").asText().equals(query(request, "dataset", "")))
                .filter(one -> ids.isEmpty() || ids.contains(one.get("id").asText()))
                .sorted(order)
                .skip(Integer.parseInt(query(request, "offset", "0")))
                .limit(limit)
                .map(
                    one ->
                        all(request, "select").contains("attachment_urls")
                            ? one
                            : one.deepCopy().without("attachment_urls")));
  }

  private Response create(List<JsonNode> bodies) {
    for (JsonNode body : bodies) {
      if (!body.path("inputs").isObject()
          || !datasets.containsValue(body.path("dataset_id").asText())) {
        return error(422, "inputs and dataset_id are required");
      }
      if (!usedIds.add(UUID.fromString(body.get("id").asText()).toString())) {
        return error(409, "Example already exists");
      }
      ObjectNode example =
          ((ObjectNode) body).deepCopy().retain("id", "dataset_id", "source_run_id");
      examples.put(body.get("id").asText(), example.put("created_at", tick()).putNull("outputs"));
      update(body.get("id").asText(), body);
    }
    return ok(Json.object());
  }

  private Response update(String id, JsonNode body) {
    if (!examples.containsKey(id)) {
      return error(404, "Example not found");
    }
    ObjectNode example = examples.get(id).deepCopy().put("modified_at", tick());
    Stream.of("inputs", "outputs", "metadata")
        .filter(body::hasNonNull)
        .forEach(part -> example.set(part, body.get(part).deepCopy()));
    ObjectNode metadata = example.withObjectProperty("metadata");
    // The harsher reading of what is undocumented: new metadata without a split resets the split.
    if (body.has("split") || body.has("metadata") || !metadata.has("dataset_split")) {
      JsonNode split = body.path("split");
      metadata.set(
          "dataset_split", split.isArray() ? split : Json.array().add(split.asText("base")));
    }
    // Likewise: an attachment that an update does not name is deleted.
    if (example.get("attachment_urls") instanceof ObjectNode attachments) {
      attachments.retain(
          body.at("/attachments_operations/retain")
              .valueStream()
              .map(name -> "attachment." + name.asText())
              .toList());
    }
    examples.put(id, example);
    changed();
    return ok(Json.object().put("message", "Example updated"));
  }

  private Response multipart(String datasetId, Request request) {
    Map<String, ObjectNode> bodies = new LinkedHashMap<>();
    PART.matcher(request.body())
        .results()
        .forEach(
            part -> {
              String id = part.group(1).substring(0, 36);
              ObjectNode body =
                  bodies.computeIfAbsent(
                      id, any -> Json.object().put("id", id).put("dataset_id", datasetId));
              if (part.group(1).equals(id)) {
                body.setAll((ObjectNode) Api.json(part.group(2)));
              } else {
                body.set(part.group(1).substring(37), Api.json(part.group(2)));
              }
            });
    if (request.method().equals("POST")) {
      create(List.copyOf(bodies.values()));
    } else {
      bodies.forEach(this::update);
    }
    ObjectNode reply = Json.object().put("count", bodies.size()).put("as_of", versions.lastKey());
    bodies.keySet().forEach(reply.putArray("example_ids")::add);
    return ok(reply);
  }

  private Response runV2(String id, Request request) {
    if (!runs.containsKey(id) || !query(request, "project_id", "").equals(PROJECT)) {
      return error(404, "Run not found");
    }
    ObjectNode run = Json.object().put("id", id);
    all(request, "selects").stream()
        .map(part -> part.toLowerCase(Locale.ROOT))
        .forEach(part -> run.set(part, runs.get(id).get(part)));
    return ok(run);
  }

  /** Adds a run, and returns it as a rule would send it. */
  public synchronized ObjectNode addRun(String inputs, String outputs) {
    ObjectNode run =
        Json.object().put("id", newId()).put("session_id", PROJECT).put("run_type", "chain");
    run.set("inputs", Api.json(inputs));
    run.set("outputs", Api.json(outputs));
    runs.put(run.get("id").asText(), run);
    return run.deepCopy();
  }

  public synchronized void addFeedback(JsonNode run, String source, String comment) {
    ObjectNode one =
        Json.object()
            .put("id", newId())
            .put("run_id", run.get("id").asText())
            .put("key", "correct");
    one.put("comment", comment)
        .put("created_at", tick())
        .putObject("feedback_source")
        .put("type", source);
    feedback.add(one);
  }

  @Override
  public synchronized String add(String dataset, String question, String note, String metadata) {
    ObjectNode body =
        Json.object().put("id", newId()).put("source_run_id", PROJECT).put("split", "test");
    body.set("dataset_id", dataset(dataset).get("id"));
    body.putObject("inputs").put("question", question);
    body.putObject("outputs").put("notes", note);
    create(List.of(body.set("metadata", Api.json(metadata))));
    return body.get("id").asText();
  }

  @Override
  public synchronized void editNote(String id, String note) {
    update(
        id,
        Json.object()
            .set("outputs", item(id).withObjectProperty("outputs").deepCopy().put("notes", note)));
  }

  @Override
  public synchronized void delete(String id) {
    examples.remove(id);
    changed();
  }

  @Override
  public synchronized List<ObjectNode> items(String dataset) {
    return examples.values().stream()
        .filter(one -> one.get("dataset_id").asText().equals(datasets.get(dataset)))
        .toList();
  }

  @Override
  public synchronized ObjectNode item(String id) {
    return examples.get(id);
  }

  @Override
  public int page(Request request) {
    boolean listing =
        !isWrite(request)
            && request.uri().getPath().endsWith("/examples")
            && all(request, "id").isEmpty();
    return listing ? 1 + Integer.parseInt(query(request, "offset", "0")) / 100 : 0;
  }
}
