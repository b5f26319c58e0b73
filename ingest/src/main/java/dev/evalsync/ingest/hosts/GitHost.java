package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * One repository's API. A call throws {@link CannotFinishException} if it may work later, and
 * {@link InvalidInputException} if a person must act first. Every call may safely be repeated.
 */
public abstract class GitHost {
  /** Where a commit stands. */
  public enum State {
    PENDING,
    PASSED,
    FAILED,
    /** The commit could not be tested. */
    ERROR,
    /** Its run was stopped. */
    CANCELLED
  }

  /** What the host shows beside a commit, under {@code name}. */
  public record Status(
      String commit, String branch, String name, State state, String text, String link) {}

  /** A pull or merge request for {@code branch}, whose tip is {@code commit}. */
  public record Request(String branch, String commit, String into, String title, String text) {}

  static final String STATUS = "the commit status";

  private static final int GITLAB_DEVELOPER = 30;

  final HostClient api;

  GitHost(HostSettings settings, Map<String, String> headers, RateLimits limits) {
    this.api = new HostClient(settings, headers, limits);
  }

  /** For a caller that is alone in calling this host. */
  public static GitHost of(HostSettings settings) {
    return of(settings, new RateLimits(Clock.systemUTC()));
  }

  public static GitHost of(HostSettings settings, RateLimits limits) {
    return switch (settings.kind()) {
      case GITHUB -> new GitHub(settings, "Bearer", limits);
      case GITLAB -> new GitLab(settings, limits);
      case GITEA, FORGEJO -> new GitHub(settings, "token", limits);
      case BITBUCKET -> new Bitbucket(settings, limits);
    };
  }

  public abstract void report(Status status);

  /** The path of the repository in the API. */
  abstract String repositoryPath();

  /** Reads the repository's entry. It says what that shows of the token's rights, or throws. */
  public String checkRights() {
    JsonNode rights =
        api.require(api.send("GET", repositoryPath(), null), "a request for the repository")
            .path("permissions");
    // GitLab gives a level. The others say whether one may push.
    OptionalInt level = rights.findValues("access_level").stream().mapToInt(JsonNode::asInt).max();
    if (!rights.path("push").asBoolean(true) || level.orElse(GITLAB_DEVELOPER) < GITLAB_DEVELOPER) {
      throw new InvalidInputException(
          "The token may only read the repository. Statuses and requests need one that may write to"
              + " it.");
    }
    return "The host's API takes the token"
        + (rights.has("push") || level.isPresent()
            ? ", whose account may write to the repository"
            : "")
        + ". No status was posted.";
  }

  /** The host's pull or merge requests, if evalsync can work with them. */
  public abstract Optional<PullRequests> requests();

  /** Opens the request or keeps it up to date, on a host whose requests evalsync knows. */
  public void propose(Request request) {
    requests().ifPresent(requests -> requests.propose(request));
  }
}
