package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.util.Map;
import java.util.Optional;

/** Bitbucket Cloud, which gets commit statuses only. */
final class Bitbucket extends GitHost {
  private static final int MAX_KEY = 40;
  private static final int MAX_DESCRIPTION = 255;

  private final String repository;

  Bitbucket(HostSettings settings, RateLimits limits) {
    super(settings, Map.of("Authorization", "Bearer " + settings.token().reveal()), limits);
    this.repository = "/repositories/" + settings.repository();
  }

  @Override
  public void report(Status status) {
    String state =
        switch (status.state()) {
          case PENDING -> "INPROGRESS";
          case PASSED -> "SUCCESSFUL";
          case FAILED, ERROR -> "FAILED";
          case CANCELLED -> "STOPPED";
        };
    String name = status.name();
    ObjectNode body =
        Json.object()
            .put("key", name.length() <= MAX_KEY ? name : Hashes.sha256(name).substring(0, MAX_KEY))
            .put("name", name)
            .put("state", state)
            .put("refname", status.branch())
            .put("description", Texts.shorten(status.text(), MAX_DESCRIPTION))
            .put("url", status.link());
    api.require(
        api.send("POST", repository + "/commit/" + status.commit() + "/statuses/build", body),
        STATUS);
  }

  @Override
  public Optional<PullRequests> requests() {
    return Optional.empty();
  }

  @Override
  String repositoryPath() {
    return repository;
  }
}
