package dev.evalsync.ingest.langfuse;

import static dev.evalsync.ingest.RestClient.encode;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.hosted.HostedDataset;
import dev.evalsync.ingest.hosted.PagedListing;
import dev.evalsync.ingest.hosted.ReadModifyWrite;
import dev.evalsync.ingest.hosted.VendorErrors;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import java.util.Base64;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;

/** A dataset in Langfuse. */
final class LangfuseDataset implements HostedDataset {
  private static final int PAGE = 100;
  private static final String ITEMS = "/dataset-items";

  private final LangfuseAccount account;
  private final String dataset;
  private final VendorErrors errors;
  private final RestClient rest;

  LangfuseDataset(LangfuseAccount account, String dataset) {
    this.account = account;
    this.dataset = dataset;
    String root = RestClient.plain(account.baseUrl()).replaceFirst("/api/public$", "");
    this.errors = new VendorErrors("Langfuse", root, this::advice);
    String pair = account.publicKey().reveal() + ":" + account.secretKey().reveal();
    String basic = Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
    Secret encoded = new Secret(account.secretKey().variable(), basic);
    List<Secret> secrets = List.of(encoded, account.secretKey(), account.publicKey());
    Map<String, String> headers = Map.of("Authorization", "Basic " + basic);
    this.rest = new RestClient(root + "/api/public", headers, secrets, account.network());
  }

  @Override
  public Source kind() {
    return Source.LANGFUSE;
  }

  @Override
  public String name() {
    return "langfuse:" + dataset;
  }

  @Override
  public boolean exists() {
    HttpReply reply = rest.get("/v2/datasets/" + encode(dataset));
    if (!reply.succeeded() && reply.status() != 404) {
      throw errors.failure(reply, "look up the dataset " + dataset);
    }
    return reply.succeeded();
  }

  @Override
  public void createDataset() {
    ObjectNode body = Json.object().put("name", dataset).put("description", DESCRIPTION);
    HttpReply reply = rest.send("POST", "/v2/datasets", body);
    if (!reply.succeeded() && reply.status() != 409) {
      throw errors.failure(reply, "create the dataset " + dataset);
    }
  }

  @Override
  public List<JsonNode> list() {
    return PagedListing.readStable(name(), this::pass).stream()
        .filter(LangfuseDataset::active)
        .toList();
  }

  private PagedListing pass() {
    PagedListing listing = new PagedListing();
    LongSummaryStatistics totals = new LongSummaryStatistics();
    for (int page = 1; ; page++) {
      HttpReply reply =
          rest.get(ITEMS + "?datasetName=" + encode(dataset) + "&page=" + page + "&limit=" + PAGE);
      JsonNode body = reply.json();
      JsonNode items = body.path("data");
      if (reply.status() == 404 && page == 1 && body.isObject()) {
        JsonNode others = rest.get("/v2/datasets?limit=20").json().path("data");
        throw errors.unknownDataset(dataset, "these keys' project", others);
      }
      if (!reply.succeeded() || !items.isArray()) {
        throw errors.failure(reply, "list " + dataset);
      }
      // An empty page says nothing of the pages before it.
      if (page == 1 || !items.isEmpty()) {
        totals.accept(body.at("/meta/totalItems").asLong());
      }
      int lastPage = body.at("/meta/totalPages").asInt(items.size() < PAGE ? page : page + 1);
      if (!listing.add(items) || page >= lastPage) {
        break;
      }
    }
    listing.expect(totals.getMin());
    if (totals.getMin() != totals.getMax()) {
      listing.markUnstable();
    }
    return listing;
  }

  private static boolean active(JsonNode item) {
    return !item.path("status").asText().equals("ARCHIVED");
  }

  @Override
  public Optional<JsonNode> fetch(String id) {
    return fetchEvenArchived(id).filter(LangfuseDataset::active);
  }

  @Override
  public Optional<JsonNode> fetchArchivedRow(String rowId) {
    return fetchEvenArchived(idsFor(rowId).get(0)).filter(this::isArchived);
  }

  @Override
  public boolean isArchived(JsonNode item) {
    return !active(item);
  }

  @Override
  public Optional<JsonNode> fetchEvenArchived(String id) {
    HttpReply reply = rest.get(ITEMS + "/" + encode(id));
    if (reply.status() == 404) {
      return Optional.empty();
    }
    JsonNode item = reply.json();
    if (!reply.succeeded() || !item.has("id")) {
      throw errors.failure(reply, "read the item " + id);
    }
    return Optional.of(item);
  }

  @Override
  public ObjectNode exported(JsonNode item) {
    return HostedDataset.asObject(item, "item")
        .retain("id", "input", LangfuseItems.EXPECTED, "metadata");
  }

  @Override
  public String createdAt(JsonNode item) {
    return item.path("createdAt").asText();
  }

  @Override
  public String sourceRun(JsonNode item) {
    return Json.text(item.path("sourceTraceId"));
  }

  @Override
  public void writeMetadata(JsonNode item, ObjectNode metadata) {
    upsert(named(item.path("id").asText()).set("metadata", metadata));
  }

  /**
   * A note stays in the expected output if it is there, and goes there if it is not read elsewhere.
   */
  @Override
  public List<ObjectNode> waysToHold(JsonNode item, Example edited) {
    ObjectNode together = Json.object().set("metadata", edited.metadata());
    together.set(LangfuseItems.EXPECTED, edited.outputs());
    return item.path(LangfuseItems.EXPECTED).has(Example.NOTES)
        ? List.of(together)
        : List.of(
            LangfuseItems.content(edited).retain(LangfuseItems.EXPECTED, "metadata"), together);
  }

  @Override
  public void write(JsonNode item, ObjectNode keys) {
    upsert(named(item.path("id").asText()).setAll(keys));
  }

  /** Ids are unique in a project, so they begin with the dataset's name. */
  @Override
  public List<String> idsFor(String rowId) {
    boolean plain = dataset.matches("[\\w-]{1,100}") && rowId.matches("[\\w.-]{1,150}");
    return List.of(
        plain
            ? dataset + "." + rowId
            : "evalsync-" + Hashes.sha256(dataset + "\n" + rowId).substring(0, 32));
  }

  @Override
  public boolean create(Example row) {
    upsert(named(row.id()).setAll(LangfuseItems.content(row)));
    return true;
  }

  @Override
  public void replace(JsonNode item, Example row) {
    create(row);
  }

  @Override
  public Example publishedRow(JsonNode item) {
    return LangfuseItems.row(item);
  }

  @Override
  public void remove(String id, ObjectNode metadata) {
    upsert(named(id).put("status", "ARCHIVED").set("metadata", metadata));
  }

  private ObjectNode named(String id) {
    return Json.object().put("datasetName", dataset).put("id", id);
  }

  private void upsert(ObjectNode item) {
    errors.requireAccepted(
        ReadModifyWrite.send(rest, "POST", ITEMS, item),
        "write the item " + item.path("id").asText());
  }

  private String advice(int status) {
    return switch (status) {
      case 401, 403 ->
          "It refused the keys in %s and %s. Check that they are one project's pair, and of this region (set LANGFUSE_BASE_URL or base_url, such as https://us.cloud.langfuse.com)."
              .formatted(account.publicKey(), account.secretKey());
      case 429 -> "Its rate limit is spent. Try again later.";
      default -> "Check the base URL.";
    };
  }
}
