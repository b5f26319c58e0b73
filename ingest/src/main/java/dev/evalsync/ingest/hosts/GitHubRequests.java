package dev.evalsync.ingest.hosts;

import static dev.evalsync.ingest.RestClient.encode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.hosts.GitHost.Request;
import dev.evalsync.schemas.json.Json;
import java.util.List;

/** Pull requests on GitHub, and on Gitea and Forgejo, whose API follows it. */
final class GitHubRequests extends PullRequests {
  private static final String REQUEST = "the pull request";
  // GitHub reads the first key and Gitea the second, which it caps at 50.
  private static final int PAGE = 50;
  private static final String PAGED = "?per_page=50&limit=50";

  private final String name;
  private final String repository;
  private final boolean filtersByBranch;

  GitHubRequests(HostClient api, HostSettings settings) {
    super(api, "PATCH");
    this.name = settings.repository();
    this.repository = "/repos/" + name;
    this.filtersByBranch = settings.kind() == HostSettings.Kind.GITHUB;
  }

  @Override
  public List<OpenRequest> open() {
    return api
        .list(repository + "/pulls" + PAGED + "&state=open", PAGE, "the search for pull requests")
        .stream()
        .filter(this::isOwn)
        .map(pull -> new OpenRequest(pull.path("number").asLong(), pull.at("/head/ref").asText()))
        .toList();
  }

  /** A fork can have a branch of the same name. A deleted fork is null. */
  private boolean isOwn(JsonNode pull) {
    JsonNode from = pull.at("/head/repo");
    return !from.isNull()
        && from.path("full_name")
            .asText(name)
            .equalsIgnoreCase(pull.at("/base/repo/full_name").asText(name));
  }

  @Override
  String commentsPath(long number) {
    return repository + "/issues/" + number + "/comments";
  }

  @Override
  List<Comment> comments(long number) {
    return api.list(commentsPath(number) + PAGED, PAGE, COMMENT).stream()
        .map(
            comment ->
                new Comment(
                    repository + "/issues/comments/" + comment.path("id").asLong(),
                    name(comment.path("user")),
                    comment.at("/user/type").asText("Bot").equals("Bot"),
                    comment.path("body").asText()))
        .toList();
  }

  @Override
  List<ExistingRequest> find(Request request) {
    String head = encode(name.replaceFirst("/.*", ":") + request.branch());
    String search = filtersByBranch ? "&head=" + head + "&base=" + encode(request.into()) : "";
    return api.list(repository + "/pulls" + PAGED + "&state=all" + search, PAGE, REQUEST).stream()
        .filter(
            pull ->
                filtersByBranch
                    || (isOwn(pull)
                        && pull.at("/head/ref").asText().equals(request.branch())
                        && pull.at("/base/ref").asText().equals(request.into())))
        .map(
            pull ->
                new ExistingRequest(
                    pull.path("number").asLong(),
                    pull.path("state").asText().equals("open"),
                    pull.at("/head/sha").asText(),
                    pull.path("body").asText()))
        .toList();
  }

  @Override
  void updateText(long number, String text) {
    ObjectNode body = Json.object().put("body", text);
    api.require(api.send("PATCH", repository + "/pulls/" + number, body), REQUEST);
  }

  @Override
  void create(Request request) {
    ObjectNode body =
        Json.object()
            .put("title", request.title())
            .put("body", request.text())
            .put("head", request.branch())
            .put("base", request.into());
    HttpReply reply = api.send("POST", repository + "/pulls", body);

    if (reply.status() / 100 != 4 || !reply.body().contains("already exists")) {
      api.require(reply, REQUEST);
    }
  }
}
