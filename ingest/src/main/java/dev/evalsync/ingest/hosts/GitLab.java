package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.Reply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.Map;

/** GitLab, hosted or self-managed. */
final class GitLab implements GitHost {
  private static final int MAX_DESCRIPTION = 255;

  private final HostSettings settings;
  private final RestClient api;
  private final String project;

  GitLab(HostSettings settings) {
    this.settings = settings;
    this.project = "/projects/" + RestClient.encode(settings.repository());
    this.api = HostApi.client(settings, Map.of("PRIVATE-TOKEN", settings.token().reveal()));
  }

  @Override
  public void report(Status status) {
    String state =
        switch (status.state()) {
          case PENDING -> "pending";
          case PASSED -> "success";
          case FAILED -> "failed";
        };
    ObjectNode body =
        Json.object()
            .put("state", state)
            .put("name", status.name())
            .put("ref", status.branch())
            .put("description", Texts.shorten(status.text(), MAX_DESCRIPTION))
            .put("target_url", status.link());
    Reply reply = api.send("POST", project + "/statuses/" + status.commit(), body);
    // This is GitLab's answer to a state that it has already.
    if (reply.status() != 400 || !reply.body().contains("Cannot transition status")) {
      HostApi.require(reply, settings, "the commit status");
    }
  }

  @Override
  public void propose(Request request) {
    String requests = project + "/merge_requests";
    String search =
        "%s?state=all&per_page=100&source_branch=%s&target_branch=%s"
            .formatted(
                requests, RestClient.encode(request.branch()), RestClient.encode(request.into()));
    boolean declined = false;
    for (JsonNode merge : require(api.get(search))) {
      // A fork can have a branch of the same name.
      if (!merge.path("source_project_id").equals(merge.path("target_project_id"))) {
        continue;
      }
      if (merge.path("state").asText().equals("opened")) {
        if (!merge.path("description").asText().equals(request.text())) {
          String path = requests + "/" + merge.path("iid").asLong();
          require(api.send("PUT", path, Json.object().put("description", request.text())));
        }
        return;
      }
      declined |= merge.path("sha").asText().equals(request.commit());
    }
    if (declined) {
      return;
    }
    ObjectNode body =
        Json.object()
            .put("title", request.title())
            .put("description", request.text())
            .put("source_branch", request.branch())
            .put("target_branch", request.into())
            .put("remove_source_branch", true);
    Reply reply = api.send("POST", requests, body);
    // Another process was quicker, or a reply was lost.
    if (reply.status() != 409) {
      require(reply);
    }
  }

  private JsonNode require(Reply reply) {
    return HostApi.require(reply, settings, "the merge request");
  }
}
