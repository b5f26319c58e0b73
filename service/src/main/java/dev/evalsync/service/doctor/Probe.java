package dev.evalsync.service.doctor;

import dev.evalsync.schemas.Texts;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * One thing to try.
 *
 * @param cost the calls that may cost money, such as "2 calls to the judge"
 * @param attempt says what it found, or throws with the cause and the way out
 */
public record Probe(String name, Optional<String> cost, Callable<String> attempt) {
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  /** What came of a probe. */
  public record Finding(String name, boolean ok, String message) {}

  public Probe(String name, Callable<String> attempt) {
    this(name, Optional.empty(), attempt);
  }

  public Finding run() throws InterruptedException {
    FutureTask<String> task = new FutureTask<>(attempt);
    Thread thread = new Thread(task, "evalsync-doctor");
    thread.setDaemon(true);
    thread.start();
    try {
      return finding(true, task.get(PATIENCE.toSeconds(), TimeUnit.SECONDS));
    } catch (ExecutionException e) {
      return finding(
          false,
          Objects.requireNonNullElse(
              Objects.requireNonNull(e.getCause()).getMessage(), e.getCause().toString()));
    } catch (TimeoutException e) {
      task.cancel(true);
      return finding(
          false,
          "There was no outcome within "
              + PATIENCE.toMinutes()
              + " minutes. Check its address, and any proxy or firewall on the way.");
    }
  }

  private Finding finding(boolean ok, String message) {
    return new Finding(name, ok, Texts.shorten(Texts.oneLine(message), 1_000));
  }
}
