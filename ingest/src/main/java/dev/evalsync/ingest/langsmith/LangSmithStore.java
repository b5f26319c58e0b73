package dev.evalsync.ingest.langsmith;

import static dev.evalsync.ingest.RestClient.encode;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.RestClient.Reply;
import dev.evalsync.ingest.hosted.Connection;
import dev.evalsync.ingest.hosted.Listing;
import dev.evalsync.ingest.hosted.RowRefusedException;
import dev.evalsync.ingest.hosted.Store;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A dataset in LangSmith. Where a server lacks a route or an option, it makes do without. */
public final class LangSmithStore implements Store {
  private static final int PAGE = 100;
  private static final int IDS_A_ROW = 8;

  private final LangSmith api;
  private final String dataset;
  private @Nullable String datasetId;

  public LangSmithStore(LangSmith api, String dataset) {
    this.api = api;
    this.dataset = dataset;
  }

  @Override
  public Source kind() {
    return Source.LANGSMITH;
  }

  @Override
  public String name() {
    return "langsmith:" + dataset;
  }

  @Override
  public boolean exists() {
    return find().isPresent();
  }

  private Optional<JsonNode> find() {
    Optional<JsonNode> found =
        api.array(api.get("/datasets?name=" + encode(dataset)), "look up the dataset " + dataset)
            .valueStream()
            .filter(one -> one.path("name").asText().equals(dataset))
            .findFirst();
    datasetId = found.map(one -> one.path("id").asText()).orElse(null);
    return found;
  }

  private JsonNode require() {
    return find()
        .orElseThrow(
            () -> {
              List<String> names =
                  api.get("/datasets?limit=20")
                      .json()
                      .valueStream()
                      .map(one -> Texts.oneLine(one.path("name").asText()))
                      .toList();
              return new InvalidInputException(
                  "%s has no dataset \"%s\" in this key's workspace.%s"
                      .formatted(
                          api,
                          dataset,
                          names.isEmpty() ? "" : " It has: " + String.join(", ", names) + "."));
            });
  }

  private String datasetId() {
    return datasetId != null ? datasetId : require().path("id").asText();
  }

  @Override
  public void createDataset() {
    Reply reply =
        api.send(
            "POST",
            "/datasets",
            Json.object()
                .put("name", dataset)
                .put("description", "Published by evalsync")
                .put("data_type", "kv"));
    if (!reply.succeeded() && reply.status() != 409) {
      throw api.failure(reply, "create the dataset " + dataset);
    }
  }

  @Override
  public List<JsonNode> list() {
    return Listing.settled(name(), this::pass);
  }

  private Listing pass() {
    Listing listing = new Listing();
    listing.expect(require().path("example_count").asLong());
    String options = "&order=id";
    Reply reply = page(0, options);
    if (Connection.refusedContent(reply)) {
      options = "";
      reply = page(0, options);
    }
    JsonNode page = api.array(reply, "list " + dataset);
    if (page.size() >= PAGE) {
      // Several pages agree only if all are of one version.
      String version =
          Json.text(
              api.get("/datasets/" + encode(datasetId()) + "/version?tag=latest")
                  .json()
                  .path("as_of"));
      String pinned = options + "&as_of=" + encode(version);
      Reply again = version.isEmpty() ? null : page(0, pinned);
      if (again != null && again.succeeded()) {
        options = pinned;
        page = api.array(again, "list " + dataset);
      } else {
        listing.doubt();
      }
    }
    for (int offset = page.size();
        listing.add(page) && page.size() >= PAGE;
        offset += page.size()) {
      page = api.array(page(offset, options), "list " + dataset);
    }
    if (page.size() >= PAGE) {
      throw new CannotFinishException(
          api + " gave one page of " + dataset + " twice. Try again shortly.");
    }
    return listing;
  }

  private Reply page(int offset, String options) {
    return api.get(
        "/examples?dataset="
            + encode(datasetId())
            + "&offset="
            + offset
            + "&limit="
            + PAGE
            + options);
  }

  @Override
  public Optional<JsonNode> fetch(String id) {
    Predicate<JsonNode> wanted = item -> item.path("id").asText().equals(id);
    Reply filtered = page(0, "&id=" + encode(id));
    if (filtered.status() != 404 && !Connection.refusedContent(filtered)) {
      JsonNode page = api.array(filtered, "read the example " + id);
      Optional<JsonNode> found = page.valueStream().filter(wanted).findFirst();
      if (found.isPresent() || page.isEmpty()) {
        return found;
      }
    }
    // This server does not filter by id.
    Reply reply = api.get("/examples/" + encode(id));
    if (reply.succeeded()) {
      return Optional.of(reply.json()).filter(wanted);
    }
    if (reply.status() != 404 && reply.status() != 405) {
      throw api.failure(reply, "read the example " + id);
    }
    return list().stream().filter(wanted).findFirst();
  }

  @Override
  public ObjectNode exported(JsonNode item) {
    ObjectNode row = published(item).toJson();
    row.remove("tags");
    return row;
  }

  @Override
  public Example published(JsonNode item) {
    return new Example(
        item.path("id").asText(),
        Store.object(item.path("inputs"), "input"),
        Store.object(item.path("outputs"), Example.EXPECTED),
        Store.object(item.path("metadata"), "metadata"),
        List.of());
  }

  @Override
  public String sourceRun(JsonNode item) {
    return Json.text(item.path("source_run_id"));
  }

  @Override
  public void writeMetadata(JsonNode item, ObjectNode metadata) {
    update(item.path("id").asText(), withSplit(metadata));
  }

  @Override
  public void replace(Example row) {
    update(row.id(), content(row));
  }

  private void update(String id, ObjectNode body) {
    Reply reply = api.overwrite("PATCH", "/examples/" + encode(id), body);
    if (reply.status() == 404 || reply.status() == 405) {
      reply = api.overwrite("PATCH", "/examples/bulk", Json.array().add(body.put("id", id)));
    }
    if (reply.status() == 404) {
      throw new RowRefusedException("LangSmith no longer has it: " + reply.summary());
    }
    requireTaken(reply, "update the example " + id);
  }

  /** New metadata might reset the split, so that is sent in both of its places. */
  private static ObjectNode withSplit(ObjectNode metadata) {
    ObjectNode body = Json.object().set("metadata", metadata);
    Notes.text(metadata.path(Example.SPLIT))
        .ifPresent(splits -> splits.lines().forEach(body.putArray("split")::add));
    return body;
  }

  private static ObjectNode content(Example row) {
    ObjectNode body = withSplit(Store.object(row.metadata(), "metadata"));
    if (body.has("split")) {
      body.withObjectProperty("metadata").set(Example.SPLIT, body.path("split"));
    }
    body.set("inputs", row.inputs());
    return body.set("outputs", row.outputs());
  }

  private ObjectNode newItem(Example row) {
    return content(row).put("id", row.id()).put("dataset_id", datasetId());
  }

  @Override
  public List<String> idsFor(String rowId) {
    String scope = datasetId() + "\n" + rowId + "\n";
    return IntStream.range(0, IDS_A_ROW)
        .mapToObj(nth -> UUID.nameUUIDFromBytes((scope + nth).getBytes(UTF_8)).toString())
        .toList();
  }

  @Override
  public boolean create(Example row) {
    Reply reply = api.send("POST", "/examples", newItem(row));
    if (reply.status() == 409) {
      return false;
    }
    requireTaken(reply, "add an example to " + dataset);
    return true;
  }

  @Override
  public boolean createAll(List<Example> rows) {
    return api.send(
            "POST",
            "/examples/bulk",
            Json.array().addAll(rows.stream().map(this::newItem).toList()))
        .succeeded();
  }

  @Override
  public void remove(String id) {
    Reply reply = api.send("DELETE", "/examples/" + encode(id), null);
    if (reply.status() != 404) {
      requireTaken(reply, "delete the example " + id);
    }
  }

  private void requireTaken(Reply reply, String doing) {
    if (Connection.refusedContent(reply)) {
      throw new RowRefusedException("LangSmith refused it: " + reply.summary());
    }
    if (!reply.succeeded()) {
      // The dataset may have been made anew, with another id.
      datasetId = null;
      throw api.failure(reply, doing);
    }
  }
}
