package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.Map;
import java.util.Optional;

/** GitHub and GitHub Enterprise, and Gitea and Forgejo, whose API follows theirs. */
final class GitHub extends GitHost {
  private static final int MAX_DESCRIPTION = 140;

  private final String repository;
  private final PullRequests requests;

  /** {@code scheme} comes before the token in the Authorization header. */
  GitHub(HostSettings settings, String scheme, RateLimits limits) {
    super(settings, Map.of("Authorization", scheme + " " + settings.token().reveal()), limits);
    this.repository = "/repos/" + settings.repository();
    this.requests = new GitHubRequests(api, settings);
  }

  @Override
  public void report(Status status) {
    String state =
        switch (status.state()) {
          case PENDING -> "pending";
          case PASSED -> "success";
          case FAILED -> "failure";
          case ERROR, CANCELLED -> "error";
        };
    // GitHub refuses a description with a character of four bytes, such as an emoji.
    String text = status.text().replaceAll("[^\\x{0}-\\x{FFFF}]", "?");
    ObjectNode body =
        Json.object()
            .put("state", state)
            .put("context", status.name())
            .put("description", Texts.shorten(text, MAX_DESCRIPTION))
            .put("target_url", status.link());
    api.require(api.send("POST", repository + "/statuses/" + status.commit(), body), STATUS);
  }

  @Override
  public Optional<PullRequests> requests() {
    return Optional.of(requests);
  }

  @Override
  String repositoryPath() {
    return repository;
  }
}
