package dev.evalsync.testkit.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer.Request;
import dev.evalsync.testkit.LocalServer.Response;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Langfuse as documented: an upsert keeps what is left out and replaces metadata whole, values can
 * change on writing, ids are unique in the project, and the list is newest first and hides archived
 * items.
 */
public final class LangfuseStandIn extends StandIn {
  private static final String PUBLIC_KEY = "pk-lf-stand-in";
  private static final String SECRET_KEY = "sk-lf-stand-in";

  private final Set<String> datasets = new LinkedHashSet<>();
  private final Map<String, ObjectNode> items = new LinkedHashMap<>();
  private int ticks;

  @Override
  public Map<String, String> variables() {
    return Map.of(
        "LANGFUSE_BASE_URL",
        server.url(),
        "LANGFUSE_PUBLIC_KEY",
        PUBLIC_KEY,
        "LANGFUSE_SECRET_KEY",
        SECRET_KEY);
  }

  @Override
  Response answer(Request request) {
    String basic =
        Base64.getEncoder().encodeToString((PUBLIC_KEY + ":" + SECRET_KEY).getBytes(UTF_8));
    if (!("Basic " + basic).equals(request.headers().getFirst("Authorization"))) {
      return error(401, "Invalid credentials " + request.headers().getFirst("Authorization"));
    }
    Matcher path =
        Pattern.compile("/api/public/(v2/datasets|dataset-items)(/[^/]+)?")
            .matcher(request.uri().getRawPath());
    if (!path.matches()) {
      return new Response(404, "<html>Not found</html>");
    }
    String name = path.group(2) == null ? "" : URLDecoder.decode(path.group(2).substring(1), UTF_8);
    return switch (request.method() + " " + path.group(1) + (name.isEmpty() ? "" : "/NAME")) {
      case "GET v2/datasets" ->
          ok(
              Json.object()
                  .set("data", Json.array().addAll(datasets.stream().map(this::dataset).toList())));
      case "GET v2/datasets/NAME" ->
          datasets.contains(name) ? ok(dataset(name)) : error(404, "Dataset not found");
      case "POST v2/datasets" -> ok(dataset(request.json().get("name").asText()));
      case "GET dataset-items" -> list(request);
      case "GET dataset-items/NAME" ->
          items.containsKey(name) ? ok(items.get(name)) : error(404, "Dataset item not found");
      case "POST dataset-items" -> upsert(request.json());
      default -> error(405, "Method not allowed");
    };
  }

  private ObjectNode dataset(String name) {
    datasets.add(name);
    return Json.object().put("id", "id-" + name).put("name", name).put("projectId", "project");
  }

  private Response list(Request request) {
    String dataset = query(request, "datasetName", "");
    int limit = Integer.parseInt(query(request, "limit", "50"));
    int page = page(request);
    if (limit > 100 || page < 1) {
      return error(400, "Invalid request data");
    }
    if (!datasets.contains(dataset)) {
      return error(404, "Dataset not found");
    }
    List<ObjectNode> live = items(dataset);
    ObjectNode reply = Json.object();
    live.stream()
        .sorted(Comparator.comparing((ObjectNode one) -> one.get("updatedAt").asText()).reversed())
        .skip((page - 1L) * limit)
        .limit(limit)
        .forEach(reply.putArray("data")::add);
    reply
        .putObject("meta")
        .put("page", page)
        .put("limit", limit)
        .put("totalItems", live.size())
        .put("totalPages", (live.size() + limit - 1) / limit);
    return ok(reply);
  }

  private Response upsert(JsonNode body) {
    String dataset = body.path("datasetName").asText();
    if (!datasets.contains(dataset)) {
      return error(404, "Dataset not found");
    }
    String now = "2026-01-01T00:00:00.%06dZ".formatted(++ticks);
    String id = body.path("id").asText("item-" + ticks);
    if (id.length() > 255) {
      return error(400, "The id is too long");
    }
    ObjectNode item =
        items
            .getOrDefault(
                id,
                Json.object()
                    .put("id", id)
                    .put("datasetName", dataset)
                    .put("status", "ACTIVE")
                    .put("createdAt", now))
            .deepCopy();
    if (!item.get("datasetName").asText().equals(dataset)) {
      return error(409, "The id is used in another dataset");
    }
    for (String field : List.of("input", "expectedOutput", "metadata", "status", "sourceTraceId")) {
      if (body.hasNonNull(field) || !item.has(field)) {
        item.set(field, stored(body.path(field)));
      }
    }
    items.put(id, item.put("updatedAt", now));
    return ok(item);
  }

  private static JsonNode stored(JsonNode value) {
    JsonNode clean = Api.json(Json.write(value).replaceAll("\\\\u00[01].", ""));
    if (!clean.isTextual()) {
      return clean;
    }
    try {
      return clean.asText().isEmpty() ? NullNode.instance : Json.parse(clean.asText());
    } catch (JsonProcessingException e) {
      return clean;
    }
  }

  @Override
  public synchronized String add(String dataset, String question, String note, String metadata) {
    datasets.add(dataset);
    ObjectNode body =
        Json.object()
            .put("datasetName", dataset)
            .put("input", question)
            .put("sourceTraceId", "trace-1");
    body.set("metadata", ((ObjectNode) Api.json(metadata)).put("notes", note));
    return Api.json(upsert(body).body()).get("id").asText();
  }

  @Override
  public synchronized void editNote(String id, String note) {
    ObjectNode item = item(id).deepCopy();
    item.withObjectProperty("metadata").put("notes", note);
    upsert(item);
  }

  @Override
  public synchronized void delete(String id) {
    upsert(item(id).deepCopy().put("status", "ARCHIVED"));
  }

  @Override
  public synchronized List<ObjectNode> items(String dataset) {
    return items.values().stream()
        .filter(
            one ->
                one.get("datasetName").asText().equals(dataset)
                    && one.get("status").asText().equals("ACTIVE"))
        .toList();
  }

  @Override
  public synchronized ObjectNode item(String id) {
    return items.get(id);
  }

  @Override
  public int page(Request request) {
    boolean listing = !isWrite(request) && request.uri().getPath().endsWith("/dataset-items");
    return listing ? Integer.parseInt(query(request, "page", "1")) : 0;
  }
}
