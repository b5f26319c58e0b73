package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Map;

/** GitHub and GitHub Enterprise. */
final class GitHub extends GitHost {
  private static final int MAX_DESCRIPTION = 140;

  private final HostSettings settings;
  private final RestClient api;
  private final String repository;

  GitHub(HostSettings settings) {
    this.settings = settings;
    this.repository = "/repos/" + settings.repository();
    this.api =
        HostApi.client(settings, Map.of("Authorization", "Bearer " + settings.token().reveal()));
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
    HostApi.require(
        api.send("POST", repository + "/statuses/" + status.commit(), body),
        settings,
        "the commit status");
  }

  @Override
  List<ExistingRequest> find(Request request) {
    String owner = settings.repository().replaceFirst("/.*", "");
    String search =
        "%s/pulls?state=all&per_page=100&head=%s&base=%s"
            .formatted(
                repository,
                RestClient.encode(owner + ":" + request.branch()),
                RestClient.encode(request.into()));
    return require(api.get(search))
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
    require(api.send("PATCH", repository + "/pulls/" + number, Json.object().put("body", text)));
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
      require(reply);
    }
  }

  private JsonNode require(HttpReply reply) {
    return HostApi.require(reply, settings, "the pull request");
  }
}
