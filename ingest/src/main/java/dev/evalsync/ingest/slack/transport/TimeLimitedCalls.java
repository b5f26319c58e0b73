package dev.evalsync.ingest.slack.transport;

import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs calls on other threads, so that the caller can stop waiting at a time limit. */
public final class TimeLimitedCalls implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TimeLimitedCalls.class);

  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          job -> {
            Thread thread = new Thread(job, "evalsync-slack-call");
            thread.setDaemon(true);
            return thread;
          });

  /**
   * Returns the call's result. A failure or a timeout is logged under {@code what} and gives an
   * empty result; a call that timed out keeps running.
   */
  public <T> Optional<T> within(Duration limit, String what, Callable<T> call) {
    try {
      return Optional.of(threads.submit(call).get(limit.toMillis(), TimeUnit.MILLISECONDS));
    } catch (ExecutionException e) {
      LOG.warn("{} failed. {}", what, requireNonNullElse(e.getCause(), e).getMessage());
    } catch (TimeoutException e) {
      LOG.warn("{} took more than {} ms.", what, limit.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return Optional.empty();
  }

  public void inBackground(Runnable call) {
    threads.submit(call);
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
