package dev.evalsync.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;

/**
 * A request got no whole reply. The message names the server and the cause, and holds no secret.
 */
public final class NoReplyException extends IOException {

  /** How far the request got. */
  public enum Reason {
    /** The request was not delivered. */
    UNREACHABLE,
    /** The reply did not end in time. */
    TIMED_OUT,
    /** The connection broke after the request was sent. */
    CUT_OFF,
    /** The reply is larger than the limit. */
    TOO_LARGE
  }

  private final Reason reason;

  NoReplyException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  public Reason reason() {
    return reason;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
