package dev.evalsync.ingest.hosts;

import static dev.evalsync.ingest.RestClient.encode;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.Map;
import java.util.Optional;

/** GitLab, hosted or self-managed. */
final class GitLab extends GitHost {
  private static final int MAX_DESCRIPTION = 255;

  private final String project;
  private final PullRequests requests;

  GitLab(HostSettings settings, RateLimits limits) {
    super(settings, Map.of("PRIVATE-TOKEN", settings.token().reveal()), limits);
    this.project = "/projects/" + encode(settings.repository());
    this.requests = new GitLabRequests(api, project);
  }

  @Override
  public void report(Status status) {
    String state =
        switch (status.state()) {
          case PENDING -> "pending";
          case PASSED -> "success";
          case FAILED, ERROR -> "failed";
          case CANCELLED -> "canceled";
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
      api.require(reply, STATUS);
    }
  }

  @Override
  public Optional<PullRequests> requests() {
    return Optional.of(requests);
  }

  @Override
  String repositoryPath() {
    return project;
  }
}
