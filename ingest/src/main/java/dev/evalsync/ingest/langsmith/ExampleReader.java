package dev.evalsync.ingest.langsmith;

import static dev.evalsync.ingest.RestClient.encode;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.hosted.PagedListing;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Reads one dataset's examples, with fallbacks for servers that lack a route or an option. */
final class ExampleReader {
  private static final int PAGE = 100;

  private final LangSmithApi api;
  private final String dataset;
  private @Nullable String datasetId;

  ExampleReader(LangSmithApi api, String dataset) {
    this.api = api;
    this.dataset = dataset;
  }

  /** Drops the cached id, since the dataset may have been deleted and created again. */
  void forgetDataset() {
    datasetId = null;
  }

  boolean exists() {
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

  String datasetId() {
    return datasetId != null ? datasetId : require().path("id").asText();
  }

  List<JsonNode> list() {
    return PagedListing.readStable("langsmith:" + dataset, this::pass);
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
      String version =
          Json.text(
              api.get("/datasets/" + encode(datasetId()) + "/version?tag=latest")
                  .json()
                  .path("as_of"));
      String pinned = options + "&as_of=" + encode(version);
      HttpReply again = version.isEmpty() ? null : page(0, pinned);
      if (again != null && again.succeeded()) {
        options = pinned;
        page = api.array(again, "list " + dataset);
      } else {
        listing.markUnstable();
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

  private HttpReply page(int offset, String options) {
    String query = "?dataset=" + encode(datasetId()) + "&offset=" + offset + "&limit=" + PAGE;
    return api.get("/examples" + query + options);
  }

  Optional<JsonNode> fetch(String id) {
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
}
