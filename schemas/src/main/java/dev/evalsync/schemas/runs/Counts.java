package dev.evalsync.schemas.runs;

/** How many results ended each way. */
public record Counts(long passed, long failed, long skipped, long errored) {
  public static final Counts NONE = new Counts(0, 0, 0, 0);

  public static Counts of(Outcome outcome) {
    return switch (outcome) {
      case PASSED -> new Counts(1, 0, 0, 0);
      case FAILED -> new Counts(0, 1, 0, 0);
      case SKIPPED -> new Counts(0, 0, 1, 0);
      case ERRORED -> new Counts(0, 0, 0, 1);
    };
  }

  public Counts plus(Counts other) {
    return new Counts(
        passed + other.passed,
        failed + other.failed,
        skipped + other.skipped,
        errored + other.errored);
  }

  public long total() {
    return passed + failed + skipped + errored;
  }

  public long count(Outcome outcome) {
    return switch (outcome) {
      case PASSED -> passed;
      case FAILED -> failed;
      case SKIPPED -> skipped;
      case ERRORED -> errored;
    };
  }

  /** The share of all results, skips and errors included, that ended this way; 0 of none. */
  public double rate(Outcome outcome) {
    return total() == 0 ? 0 : (double) count(outcome) / total();
  }

  /** Whether the same row both passed and failed. */
  public boolean flaky() {
    return passed > 0 && failed > 0;
  }

  /** Whether there are results, and each of them passed. */
  public boolean allPassed() {
    return passed > 0 && passed == total();
  }
}
