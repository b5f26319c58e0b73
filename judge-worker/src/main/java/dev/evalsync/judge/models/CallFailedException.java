package dev.evalsync.judge.models;

import static java.util.Objects.requireNonNull;

/** A call gave nothing usable. Whose fault that is decides what the caller does next. */
public final class CallFailedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Whose fault it is. */
  public enum Blame {
    /** This row's call failed and others may work: the result is errored. */
    ROW,
    /** The server is overloaded: the service waits, and a one-shot run counts an error. */
    BUSY,
    /** No call can work now: the service waits, and a one-shot run stops. */
    OUTAGE
  }

  private final Blame blame;
  private final String causeLabel;

  /** {@code cause} becomes a metric label, so it comes from a small fixed set. */
  public CallFailedException(Blame blame, String cause, String message) {
    super(message, null, false, false);
    this.blame = blame;
    this.causeLabel = cause;
  }

  public static CallFailedException ofRow(String cause, String message) {
    return new CallFailedException(Blame.ROW, cause, message);
  }

  public Blame blame() {
    return blame;
  }

  public String causeLabel() {
    return causeLabel;
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
