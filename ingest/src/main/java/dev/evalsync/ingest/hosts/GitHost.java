package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Map;

/**
 * One repository's API. A call throws {@link CannotFinishException} if it may work later, and
 * {@link InvalidInputException} if a person must act first. Every call may safely be repeated.
 */
public abstract class GitHost {
  /** Where a commit stands. */
  public enum State {
    PENDING,
    PASSED,
    FAILED
  }

  /** What the host shows beside a commit, under {@code name}. */
  public record Status(
      String commit, String branch, String name, State state, String text, String link) {}

  /** A pull or merge request for {@code branch}, whose tip is {@code commit}. */
  public record Request(String branch, String commit, String into, String title, String text) {}

  /** A request that the host already has for the same two branches. */
  record ExistingRequest(long number, boolean open, String commit, String text) {}

  final RestClient api;
  private final HostSettings settings;

  GitHost(HostSettings settings, Map<String, String> headers) {
    this.settings = settings;
    String base = RestClient.plain(settings.api());
    this.api = new RestClient(base, headers, List.of(settings.token()), settings.network());
  }

  public static GitHost of(HostSettings settings) {
    return switch (settings.kind()) {
      case GITHUB -> new GitHub(settings);
      case GITLAB -> new GitLab(settings);
    };
  }

  public abstract void report(Status status);

  /** Opens the request or updates it. One that was closed at this very commit stays closed. */
  public void propose(Request request) {
    List<ExistingRequest> existing = find(request);
    ExistingRequest open = existing.stream().filter(ExistingRequest::open).findFirst().orElse(null);
    if (open != null) {
      if (!open.text.equals(request.text)) {
        updateText(open.number, request.text);
      }
    } else if (existing.stream().noneMatch(closed -> closed.commit.equals(request.commit))) {
      create(request);
    }
  }

  abstract List<ExistingRequest> find(Request request);

  abstract void updateText(long number, String text);

  /** It is no failure if the request exists by now: another process, or a lost reply, made it. */
  abstract void create(Request request);

  /** The body of a reply that succeeded. {@code what} names what was sent, for the error. */
  JsonNode require(HttpReply reply, String what) {
    if (reply.succeeded()) {
      return reply.json();
    }
    String host = settings.api().getHost();
    String said = "%s did not take %s: %s".formatted(host, what, Texts.sentence(reply.summary()));
    // GitHub reports a spent rate limit as 403, and GitLab two updates at once as 409.
    boolean limited =
        reply.retryAfter().isPresent()
            || reply.header("X-RateLimit-Remaining").filter("0"::equals).isPresent()
            || reply.body().contains("rate limit");
    if (limited || reply.isTransientFailure() || reply.status() == 409) {
      throw new CannotFinishException(said);
    }
    throw new InvalidInputException(
        "%s Check git.api_url, and that the token in %s may write to %s."
            .formatted(said, settings.token(), settings.repository()));
  }
}
