package dev.evalsync.ingest.langsmith;

import static dev.evalsync.ingest.RestClient.encode;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.ingest.hosted.PagedListing;
import dev.evalsync.ingest.hosted.RowRefusedException;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A dataset in LangSmith. Reading has fallbacks for servers that lack a route or an option. */
final class LangSmithDataset implements HostedDataset {

  private static final int IDS_PER_ROW = 8;
  private static final int PAGE = 100;

  // A listing leaves out the attachments unless they are asked for, and then needs every field
  // named.
  private static final String ALL_FIELDS =
      Stream.of(
              "id",
              "created_at",
              "modified_at",
              "name",
              "dataset_id",
              "source_run_id",
              "metadata",
              "inputs",
              "outputs",
              "attachment_urls")
          .map(field -> "&select=" + field)
          .collect(Collectors.joining());

  private final LangSmithApi api;
  private final String dataset;
  private @Nullable String datasetId;

  LangSmithDataset(LangSmithApi api, String dataset) {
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
  public void createDataset() {
    ObjectNode body = Json.object().put("name", dataset).put("description", DESCRIPTION);
    HttpReply reply = api.send("POST", "/datasets", body.put("data_type", "kv"));
    if (!reply.succeeded() && reply.status() != 409) {
      throw api.errors.failure(reply, "create the dataset " + dataset);
    }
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
    return find().orElseThrow(this::unknownDataset);
  }

  private InvalidInputException unknownDataset() {
    JsonNode others = api.get("/datasets?limit=20").json();
    return api.errors.unknownDataset(dataset, "this key's workspace", others);
  }

  private String datasetId() {
    return datasetId != null ? datasetId : require().path("id").asText();
  }

  @Override
  public List<JsonNode> list() {
    return PagedListing.readStable(name(), this::pass);
  }

  private PagedListing pass() {
    PagedListing listing = new PagedListing();
    listing.expect(require().path("example_count").asLong());
    String options = "&order=id";
    HttpReply reply = page(0, options);
    if (reply.refusedContent()) {
      options = "";
      reply = page(0, options);
    }
    JsonNode page = api.array(reply, "list " + dataset);
    if (page.size() >= PAGE) {
      // Pin all pages to one version of the dataset, so that they can't shift.
      HttpReply latest = api.get("/datasets/" + encode(datasetId()) + "/version?tag=latest");
      String version = Json.text(latest.json().path("as_of"));
      String pinned = options + "&as_of=" + encode(version);
      HttpReply again = version.isEmpty() ? null : page(0, pinned);
      if (again != null && again.succeeded()) {
        options = pinned;
        page = api.array(again, "list " + dataset);
      } else {
        listing.markUnstable();
      }
    }
    int offset = 0;
    while (listing.add(page) && page.size() >= PAGE) {
      offset += page.size();
      page = api.array(page(offset, options), "list " + dataset);
    }
    if (page.size() >= PAGE) {
      throw new CannotFinishException(
          api + " gave one page of " + dataset + " twice. Try again shortly.");
    }
    return listing;
  }

  private HttpReply page(int offset, String options) {
    String query = "?dataset=" + encode(datasetId()) + "&offset=" + offset + "&limit=" + PAGE;
    HttpReply reply = api.get("/examples" + query + options + ALL_FIELDS);
    // A server from before attachments does not know that field.
    return reply.refusedContent() ? api.get("/examples" + query + options) : reply;
  }

  @Override
  public Optional<JsonNode> fetch(String id) {
    Predicate<JsonNode> wanted = item -> item.path("id").asText().equals(id);
    HttpReply filtered = page(0, "&id=" + encode(id));
    if (filtered.status() != 404 && !filtered.refusedContent()) {
      JsonNode page = api.array(filtered, "read the example " + id);
      Optional<JsonNode> found = page.valueStream().filter(wanted).findFirst();
      if (found.isPresent() || page.isEmpty()) {
        return found;
      }
    }
    // This server does not filter by id.
    HttpReply reply = api.get("/examples/" + encode(id));
    if (reply.succeeded()) {
      return Optional.of(reply.json()).filter(wanted);
    }
    if (reply.status() != 404 && reply.status() != 405) {
      throw api.errors.failure(reply, "read the example " + id);
    }
    return list().stream().filter(wanted).findFirst();
  }

  @Override
  public ObjectNode exported(JsonNode item) {
    Example row = publishedRow(item);
    attachments(item)
        .forEach(name -> row.metadata().withArrayProperty(Example.UNSENT_FILES).add(name));
    return row.toJson().without("tags");
  }

  @Override
  public List<String> attachments(JsonNode item) {
    return Stream.of("attachment_urls", "attachments")
        .flatMap(key -> item.path(key).propertyStream())
        .map(Map.Entry::getKey)
        .toList();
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
    update(item, withSplit(metadata));
  }

  @Override
  public List<ObjectNode> waysToHold(JsonNode item, Example edited) {
    return List.of(withSplit(edited.metadata()).set("outputs", edited.outputs()));
  }

  @Override
  public void write(JsonNode item, ObjectNode keys) {
    update(item, keys);
  }

  @Override
  public void replace(JsonNode item, Example row) {
    update(item, content(row));
  }

  private void update(JsonNode item, ObjectNode body) {
    String id = item.path("id").asText();
    // An update may delete each attachment that it does not name, without the listing's prefix.
    attachments(item).stream()
        .map(name -> name.replaceFirst("^attachment\\.", ""))
        .distinct()
        .forEach(
            name ->
                body.withObjectProperty("attachments_operations")
                    .withArrayProperty("retain")
                    .add(name));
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
    return content(row).put("id", row.id()).put("dataset_id", datasetId());
  }

  @Override
  public List<String> idsFor(String rowId) {
    String scope = datasetId() + "\n" + rowId + "\n";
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
  public void remove(String id, ObjectNode metadata) {
    HttpReply reply = api.send("DELETE", "/examples/" + encode(id), null);
    if (reply.status() != 404) {
      requireAccepted(reply, "delete the example " + id);
    }
  }

  private void requireAccepted(HttpReply reply, String doing) {
    if (!reply.succeeded()) {
      // The dataset may have been deleted and created again, with another id.
      datasetId = null;
    }
    api.errors.requireAccepted(reply, doing);
  }
}
