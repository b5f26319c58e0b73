package dev.evalsync.judge.models;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** A call gave nothing usable. Whose fault that is decides what the caller does next. */
public final class CallFailedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Whose fault it is. */
  public enum Blame {
    /** This row's call failed and others may work: the result is errored. */
    ROW,
    /**
     * The server failed, for this row or for all. The service finds out which with {@link
     * #serverAnswersOthers}; a one-shot run counts an error.
     */
    UNCLEAR,
    /** The server wants fewer calls: the service waits, and a one-shot run counts an error. */
    BUSY,
    /** No call can work now: the service waits, and a one-shot run stops. */
    OUTAGE,
    /** The run's budget is spent: the service counts an error, and a one-shot run stops. */
    BUDGET
  }

  private final Blame blame;
  private final String causeLabel;
  private final Duration waitHint;
  private final transient BooleanSupplier probe;

  /** {@code cause} becomes a metric label, so it comes from a small fixed set. */
  public CallFailedException(Blame blame, String cause, String message) {
    this(blame, cause, message, Duration.ZERO, () -> false);
  }

  CallFailedException(
      Blame blame, String cause, String message, Duration waitHint, BooleanSupplier probe) {
    super(message, null, false, false);
    this.blame = blame;
    this.causeLabel = cause;
    this.waitHint = waitHint;
    this.probe = probe;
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

  /** How long the server asked to be left alone. */
  public Duration waitHint() {
    return waitHint;
  }

  /** Whether the server has answered another request since this failure. It may send one. */
  public boolean serverAnswersOthers() {
    return probe.getAsBoolean();
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
