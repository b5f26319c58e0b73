package dev.evalsync.judge.models;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;

/** A call to a target or a grader gave nothing usable. Its {@link Blame} says what to do next. */
public final class CallFailedException extends RuntimeException {

  static final String OVERLOADED = "unavailable";
  static final String REJECTED = "rejected";
  static final Duration LONGEST_WAIT = Duration.ofMinutes(10);
  private static final long FIRST_BACK_OFF_MILLIS = 250;
  private static final int MAX_DOUBLINGS = 5;

  /** Whose fault it is. */
  public enum Blame {
    /** This row's call failed and others may work: the result is errored. */
    ROW,
    /** The server failed, for this row or for all. {@link #serverAnswersOthers} tells which. */
    UNCLEAR,
    /** The server limits the rate of calls: the caller waits, and calls again. */
    BUSY,
    /** No call can work now: the service waits, and a command stops. */
    OUTAGE,
    /** The run's budget is spent: the service counts an error, and a command stops. */
    BUDGET
  }

  private final Blame blame;
  private final transient Attempt.Failed attempt;
  private final transient BooleanSupplier answersOthers;
  private final transient IntPredicate failedInARow;
  private final boolean probeProvesNothing;
  private Duration pause = Duration.ZERO;

  /** {@code cause} becomes a metric label, so it comes from a small fixed set. */
  public CallFailedException(Blame blame, String cause, String message) {
    this(blame, new Attempt.Failed(blame, cause, message, false, Optional.empty()));
  }

  CallFailedException(Blame blame, Attempt.Failed attempt) {
    this(blame, attempt, () -> false, requests -> false, false);
  }

  CallFailedException(
      Blame blame,
      Attempt.Failed attempt,
      BooleanSupplier answersOthers,
      IntPredicate failedInARow,
      boolean probeProvesNothing) {
    super(attempt.message(), null, false, false);
    this.blame = blame;
    this.attempt = attempt;
    this.answersOthers = answersOthers;
    this.failedInARow = failedInARow;
    this.probeProvesNothing = probeProvesNothing;
  }

  /** A rate limit, under which all calls to the server pause for this long. */
  static CallFailedException busy(Attempt.Failed attempt, Duration pause) {
    CallFailedException busy = new CallFailedException(Blame.BUSY, attempt);
    busy.pause = pause;
    return busy;
  }

  public static CallFailedException ofRow(String cause, String message) {
    return new CallFailedException(Blame.ROW, cause, message);
  }

  /**
   * A failure that the target itself gave, such as an exception or an error in its reply. It is the
   * row's unless every row shares it.
   */
  public static CallFailedException ofTarget(
      CallFailedException failure,
      BooleanSupplier answersOthers,
      IntPredicate failedInARow,
      boolean neverAnswered) {
    return new CallFailedException(
        Blame.UNCLEAR, failure.attempt, answersOthers, failedInARow, neverAnswered);
  }

  /** Whether the failure is itself the target's behaviour, so that a second try would hide it. */
  public boolean isTargetsOwn() {
    return blame == Blame.UNCLEAR && attempt.blame() == Blame.ROW;
  }

  public Blame blame() {
    return blame;
  }

  public String causeLabel() {
    return attempt.cause();
  }

  /** Whether the server is overloaded, and so may be turning requests away at random. */
  public boolean overloaded() {
    return causeLabel().equals(OVERLOADED);
  }

  /** Whether the server refused the request with a 4xx that no other cause explains. */
  public boolean rejected() {
    return causeLabel().equals(REJECTED);
  }

  /** Whether the server has answered another request since this failure. It may send one. */
  public boolean serverAnswersOthers() {
    return answersOthers.getAsBoolean();
  }

  /**
   * Whether the server has by now failed so many different requests in a row. It may wait to see.
   */
  public boolean serverFailedInARow(int requests) {
    return failedInARow.test(requests);
  }

  /**
   * Whether no request is known that the server should accept, so that only further rows can tell.
   */
  public boolean probeProvesNothing() {
    return probeProvesNothing;
  }

  /** How long to wait before calling again, when the call has now failed this many times. */
  public Duration backOff(int failures) {
    return blame == Blame.BUSY && !pause.isZero()
        ? pause
        : backOff(blame == Blame.BUSY ? 1 : failures, attempt.waitHint());
  }

  /** Doubles from 250 ms to 8 s, with jitter. A longer wait that the server asks for wins. */
  static Duration backOff(int failures, Duration asked) {
    long doubled = FIRST_BACK_OFF_MILLIS << Math.min(failures - 1, MAX_DOUBLINGS);
    long jittered = (long) (doubled * ThreadLocalRandom.current().nextDouble(0.75, 1));
    return Duration.ofMillis(
        Math.max(jittered, Math.min(asked.toMillis(), LONGEST_WAIT.toMillis())));
  }

  @Override
  public String getMessage() {
    return attempt.message();
  }
}
