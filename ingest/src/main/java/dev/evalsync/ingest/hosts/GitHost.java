package dev.evalsync.ingest.hosts;

import java.util.List;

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
}
