package dev.evalsync.ingest.hosts;

import static dev.evalsync.ingest.RestClient.encode;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Map;

/** GitHub and GitHub Enterprise. */
final class GitHub extends GitHost {
  private static final int MAX_DESCRIPTION = 140;
  private static final String REQUEST = "the pull request";

  private final String owner;
  private final String repository;

  GitHub(HostSettings settings) {
    super(settings, Map.of("Authorization", "Bearer " + settings.token().reveal()));
    this.owner = settings.repository().replaceFirst("/.*", "");
    this.repository = "/repos/" + settings.repository();
  }

  @Override
  public void report(Status status) {
    String state =
        switch (status.state()) {
          case PENDING -> "pending";
          case PASSED -> "success";
          case FAILED -> "failure";
        };
    // GitHub refuses a description with a character of four bytes, such as an emoji.
    String text = status.text().replaceAll("[^\\x{0}-\\x{FFFF}]", "?");
    ObjectNode body =
        Json.object()
            .put("state", state)
            .put("context", status.name())
            .put("description", Texts.shorten(text, MAX_DESCRIPTION))
            .put("target_url", status.link());
    require(
        api.send("POST", repository + "/statuses/" + status.commit(), body), "the commit status");
  }

  @Override
  List<ExistingRequest> find(Request request) {
    String head = encode(owner + ":" + request.branch());
    String search = "?state=all&per_page=100&head=" + head + "&base=" + encode(request.into());
    return require(api.get(repository + "/pulls" + search), REQUEST)
        .valueStream()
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
    require(api.send("PATCH", repository + "/pulls/" + number, body), REQUEST);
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

    if (reply.status() != 422 || !reply.body().contains("already exists")) {
      require(reply, REQUEST);
    }
  }
}
