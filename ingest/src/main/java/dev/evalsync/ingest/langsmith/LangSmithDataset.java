package dev.evalsync.ingest.langsmith;

import static dev.evalsync.ingest.RestClient.encode;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.ingest.hosted.RowRefusedException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;

/** A dataset in LangSmith. {@link ExampleReader} does the reading. */
final class LangSmithDataset implements HostedDataset {

  private static final int IDS_PER_ROW = 8;

  private final LangSmithApi api;
  private final String dataset;
  private final ExampleReader examples;

  LangSmithDataset(LangSmithApi api, String dataset) {
    this.api = api;
    this.dataset = dataset;
    this.examples = new ExampleReader(api, dataset);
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
  public void createDataset() {
    ObjectNode body = Json.object().put("name", dataset).put("description", DESCRIPTION);
    HttpReply reply = api.send("POST", "/datasets", body.put("data_type", "kv"));
    if (!reply.succeeded() && reply.status() != 409) {
      throw api.errors.failure(reply, "create the dataset " + dataset);
    }
  }

  @Override
  public boolean exists() {
    return examples.exists();
  }

  @Override
  public List<JsonNode> list() {
    return examples.list();
  }

  @Override
  public Optional<JsonNode> fetch(String id) {
    return examples.fetch(id);
  }

  @Override
  public ObjectNode exported(JsonNode item) {
    ObjectNode row = publishedRow(item).toJson();
    row.remove("tags");
    return row;
  }

  @Override
  public Example publishedRow(JsonNode item) {
    return new Example(
        item.path("id").asText(),
        HostedDataset.asObject(item.path("inputs"), "input"),
        HostedDataset.asObject(item.path("outputs"), Example.EXPECTED),
        HostedDataset.asObject(item.path("metadata"), "metadata"),
        List.of());
  }

  @Override
  public String createdAt(JsonNode item) {
    return item.path("created_at").asText();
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
    HttpReply reply = api.overwrite("PATCH", "/examples/" + encode(id), body);
    if (reply.status() == 404 || reply.status() == 405) {
      reply = api.overwrite("PATCH", "/examples/bulk", Json.array().add(body.put("id", id)));
    }
    if (reply.status() == 404) {
      throw new RowRefusedException("LangSmith no longer has it: " + reply.summary());
    }
    requireAccepted(reply, "update the example " + id);
  }

  /** A body that names the split both in the metadata and beside it, so that it is not reset. */
  private static ObjectNode withSplit(ObjectNode metadata) {
    ObjectNode body = Json.object().set("metadata", metadata);
    Notes.text(metadata.path(Example.SPLIT))
        .ifPresent(splits -> splits.lines().forEach(body.putArray("split")::add));
    return body;
  }

  private static ObjectNode content(Example row) {
    ObjectNode body = withSplit(HostedDataset.asObject(row.metadata(), "metadata"));
    if (body.has("split")) {
      body.withObjectProperty("metadata").set(Example.SPLIT, body.path("split"));
    }
    body.set("inputs", row.inputs());
    return body.set("outputs", row.outputs());
  }

  private ObjectNode newItem(Example row) {
    return content(row).put("id", row.id()).put("dataset_id", examples.datasetId());
  }

  @Override
  public List<String> idsFor(String rowId) {
    String scope = examples.datasetId() + "\n" + rowId + "\n";
    return IntStream.range(0, IDS_PER_ROW)
        .mapToObj(nth -> UUID.nameUUIDFromBytes((scope + nth).getBytes(UTF_8)).toString())
        .toList();
  }

  @Override
  public boolean create(Example row) {
    HttpReply reply = api.send("POST", "/examples", newItem(row));
    if (reply.status() == 409) {
      return false;
    }
    requireAccepted(reply, "add an example to " + dataset);
    return true;
  }

  @Override
  public boolean createAll(List<Example> rows) {
    JsonNode items = Json.array().addAll(rows.stream().map(this::newItem).toList());
    return api.send("POST", "/examples/bulk", items).succeeded();
  }

  @Override
  public void remove(String id) {
    HttpReply reply = api.send("DELETE", "/examples/" + encode(id), null);
    if (reply.status() != 404) {
      requireAccepted(reply, "delete the example " + id);
    }
  }

  private void requireAccepted(HttpReply reply, String doing) {
    if (!reply.succeeded()) {
      examples.forgetDataset();
    }
    api.errors.requireAccepted(reply, doing);
  }
}
