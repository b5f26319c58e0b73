package dev.evalsync.ingest.hosts;

/**
 * One repository's API. A call throws {@link CannotFinishException} if it may work later, and
 * {@link InvalidInputException} if a person must act first. Every call may safely be repeated.
 */
public interface GitHost {
  /** Where a commit stands. */
  enum State {
    PENDING,
    PASSED,
    FAILED
  }

  /** What the host shows beside a commit, under {@code name}. */
  record Status(String commit, String branch, String name, State state, String text, String link) {}

  /** A pull or merge request for {@code branch}, whose tip is {@code commit}. */
  record Request(String branch, String commit, String into, String title, String text) {}

  static GitHost of(HostSettings settings) {
    return switch (settings.kind()) {
      case GITHUB -> new GitHub(settings);
      case GITLAB -> new GitLab(settings);
    };
  }

  void report(Status status);

  /** Opens the request or updates it. One that was closed at this very commit stays closed. */
  void propose(Request request);
}
