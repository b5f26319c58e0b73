package dev.evalsync.app.runs;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.schemas.runs.Counts;
import java.util.concurrent.TimeUnit;

/**
 * Tells a waiting person how far the work is: in place on a terminal, and now and then in a log.
 */
final class ProgressLine implements AutoCloseable {
  private static final String CLEAR_LINE = "\r\u001b[K";

  private final Environment environment;
  private final long total;
  private final long every;
  private long shownAt = System.nanoTime();
  private long done;
  private Counts counts = Counts.NONE;

  ProgressLine(Environment environment, long total) {
    this.environment = environment;
    this.total = total;
    this.every = TimeUnit.MILLISECONDS.toNanos(environment.terminal() ? 100 : 5_000);
  }

  /** One more row is done. */
  synchronized void add(Counts row) {
    done++;
    counts = counts.plus(row);
    if (System.nanoTime() - shownAt < every) {
      return;
    }
    shownAt = System.nanoTime();
    String line =
        "%d of %d rows: %d passed, %d failed, %d skipped, %d errored"
            .formatted(
                done, total, counts.passed(), counts.failed(), counts.skipped(), counts.errored());
    environment
        .err()
        .print(environment.terminal() ? CLEAR_LINE + line : line + System.lineSeparator());
    environment.err().flush();
  }

  @Override
  public synchronized void close() {
    if (environment.terminal()) {
      environment.err().print(CLEAR_LINE);
      environment.err().flush();
    }
  }
}
