package dev.evalsync.ingest.hosts;

import static dev.evalsync.ingest.RestClient.encode;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Map;

/** GitLab, hosted or self-managed. */
final class GitLab extends GitHost {
  private static final int MAX_DESCRIPTION = 255;
  private static final String REQUEST = "the merge request";

  private final String project;
  private final String requests;

  GitLab(HostSettings settings) {
    super(settings, Map.of("PRIVATE-TOKEN", settings.token().reveal()));
    this.project = "/projects/" + encode(settings.repository());
    this.requests = project + "/merge_requests";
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
    HttpReply reply = api.send("POST", project + "/statuses/" + status.commit(), body);
    // GitLab answers so when the commit has this state already.
    if (reply.status() != 400 || !reply.body().contains("Cannot transition status")) {
      require(reply, "the commit status");
    }
  }

  @Override
  List<ExistingRequest> find(Request request) {

    String search =
        "%s?state=all&per_page=100&source_branch=%s&target_branch=%s"
            .formatted(requests, encode(request.branch()), encode(request.into()));
    return require(api.get(search), REQUEST)
        .valueStream()
        // A fork can have a branch of the same name.
        .filter(merge -> merge.path("source_project_id").equals(merge.path("target_project_id")))
        .map(
            merge ->
                new ExistingRequest(
                    merge.path("iid").asLong(),
                    merge.path("state").asText().equals("opened"),
                    merge.path("sha").asText(),
                    merge.path("description").asText()))
        .toList();
  }

  @Override
  void updateText(long number, String text) {
    require(
        api.send("PUT", requests + "/" + number, Json.object().put("description", text)), REQUEST);
  }

  @Override
  void create(Request request) {
    ObjectNode body =
        Json.object()
            .put("title", request.title())
            .put("description", request.text())
            .put("source_branch", request.branch())
            .put("target_branch", request.into())
            .put("remove_source_branch", true);
    HttpReply reply = api.send("POST", requests, body);

    if (reply.status() != 409) {
      require(reply, REQUEST);
    }
  }
}
