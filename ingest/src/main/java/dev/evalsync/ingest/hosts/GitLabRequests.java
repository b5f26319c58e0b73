package dev.evalsync.ingest.hosts;

import static dev.evalsync.ingest.RestClient.encode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.hosts.GitHost.Request;
import dev.evalsync.schemas.json.Json;
import java.util.List;

/** Merge requests on GitLab. */
final class GitLabRequests extends PullRequests {
  private static final String REQUEST = "the merge request";
  private static final int PAGE = 100;

  private final String requests;

  GitLabRequests(HostClient api, String project) {
    super(api, "PUT");
    this.requests = project + "/merge_requests";
  }

  @Override
  public List<OpenRequest> open() {
    return api
        .list(requests + "?state=opened&per_page=" + PAGE, PAGE, "the search for merge requests")
        .stream()
        .filter(GitLabRequests::isOwn)
        .map(
            merge ->
                new OpenRequest(merge.path("iid").asLong(), merge.path("source_branch").asText()))
        .toList();
  }

  /** A fork can have a branch of the same name. */
  private static boolean isOwn(JsonNode merge) {
    return merge.path("source_project_id").equals(merge.path("target_project_id"));
  }

  @Override
  String commentsPath(long number) {
    return requests + "/" + number + "/notes";
  }

  @Override
  List<Comment> comments(long number) {
    return api.list(commentsPath(number) + "?sort=asc&per_page=" + PAGE, PAGE, COMMENT).stream()
        .map(
            note ->
                new Comment(
                    commentsPath(number) + "/" + note.path("id").asLong(),
                    name(note.path("author")),
                    false,
                    note.path("body").asText()))
        .toList();
  }

  @Override
  List<ExistingRequest> find(Request request) {

    String search =
        "%s?state=all&per_page=100&source_branch=%s&target_branch=%s"
            .formatted(requests, encode(request.branch()), encode(request.into()));
    return api.require(api.send("GET", search, null), REQUEST)
        .valueStream()
        .filter(GitLabRequests::isOwn)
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
    api.require(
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
      api.require(reply, REQUEST);
    }
  }
}
