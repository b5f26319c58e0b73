package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import okhttp3.Request;

/**
 * A process that is started once and answers many requests, as the system under test. One that dies
 * or hangs is replaced. That can break calls which did nothing wrong, so each call that may be
 * innocent is made once more with the process to itself, and only a call that fails then is
 * errored.
 */
public final class PersistentTarget implements Target {
  private static final Duration PING = Duration.ofSeconds(2);
  private static final Duration GRACE = Duration.ofSeconds(2);

  private final Starter starter;
  private final Duration timeout;
  private final ReplyReader reader;
  private final Semaphore slots;
  private final ReadWriteLock sharing = new ReentrantReadWriteLock(true);
  private final AtomicInteger inFlight = new AtomicInteger();
  private final AtomicLong begun = new AtomicLong();
  private ProcessConnection current;
  private boolean closed;
  private String commit;

  /** Starts a process that is ready for requests, or throws {@link InvalidInputException}. */
  interface Starter {
    ProcessConnection start() throws InterruptedException;
  }

  /**
   * The settings that every kind of process has.
   *
   * @param folder where it runs
   * @param threads how many requests it may have at once
   * @param commit the one under test, if all of its requests are about the same
   */
  public record Settings(
      Path folder, Duration timeout, int threads, ReplyReader reader, Optional<String> commit) {
    public Settings(Path folder, Duration timeout, int threads, ReplyReader reader) {
      this(folder, timeout, threads, reader, Optional.empty());
    }

    public Settings at(Optional<String> tested) {
      return new Settings(folder, timeout, threads, reader, tested);
    }
  }

  /** A call that got no reply, and whether it is known to be the cause. */
  private static final class LostException extends Exception {
    final transient ProcessConnection process;
    final CallFailedException failure;
    final boolean atFault;

    LostException(ProcessConnection process, CallFailedException failure, boolean atFault) {
      this.process = process;
      this.failure = failure;
      this.atFault = atFault;
    }
  }

  /** Starts the process at once, so that one that can't start stops the work before any call. */
  PersistentTarget(Starter starter, Settings settings) {
    this.starter = starter;
    this.commit = settings.commit().orElse("");
    this.timeout = settings.timeout();
    this.reader = settings.reader();
    this.slots = new Semaphore(settings.threads(), true);
    try {
      this.current = starter.start();
    } catch (InterruptedException e) {
      throw cancelled();
    }
  }

  /** A program in any language that speaks the protocol itself. */
  public static PersistentTarget of(List<String> command, Settings settings, Consumer<String> log) {
    return new PersistentTarget(() -> connect(command, settings, "command", log), settings);
  }

  /** {@code key} is the setting that names the program. */
  static ProcessConnection connect(
      List<String> command, Settings settings, String key, Consumer<String> log) {
    try {
      return new ProcessConnection(command, settings, log);
    } catch (IOException e) {
      throw new InvalidInputException(
          "The target's %s can't be run (%s). Check target.%s."
              .formatted(command.get(0), Texts.rootMessage(e), key),
          e);
    }
  }

  @Override
  public Optional<Reply> answer(Request request) {
    try {
      slots.acquire();
      try {
        return Optional.of(shared(request));
      } catch (LostException lost) {
        return Optional.of(alone(request, lost));
      } finally {
        slots.release();
      }
    } catch (InterruptedException e) {
      throw cancelled();
    }
  }

  private Reply shared(Request request) throws LostException, InterruptedException {
    sharing.readLock().lockInterruptibly();
    if (!commit.equals(request.commit())) {
      // A function finds the commit in its environment, so the calls about another must end first.
      sharing.readLock().unlock();
      sharing.writeLock().lockInterruptibly();
      try {
        commit = request.commit();
        sharing.readLock().lock();
      } finally {
        sharing.writeLock().unlock();
      }
    }
    try {
      return call(request);
    } finally {
      sharing.readLock().unlock();
    }
  }

  /** The lock lets the calls that are under way finish before a hung process is killed. */
  private Reply alone(Request request, LostException first) throws InterruptedException {
    sharing.writeLock().lockInterruptibly();
    try {
      first.process.end(Duration.ZERO);
      if (first.atFault) {
        throw first.failure;
      }
      return call(request)
          .with(
              evidence ->
                  evidence.warn(
                      "The target's process died or hung with several calls under way, so this one"
                          + " was made again."));
    } catch (LostException again) {
      again.process.end(Duration.ZERO);
      throw again.failure;
    } finally {
      sharing.writeLock().unlock();
    }
  }

  private Reply call(Request request) throws LostException, InterruptedException {
    ProcessConnection process = running();
    ObjectNode line = Json.object().put("repetition", request.repetition());
    line.set("input", Conversation.loneTextOrAll(request.inputs()));
    line.set("inputs", request.inputs());
    request.version().ifPresent(version -> line.put("revision", version.commit()));
    long number = begun.incrementAndGet();
    boolean beganAlone = inFlight.incrementAndGet() == 1;
    BooleanSupplier wasAlone = () -> beganAlone && begun.get() == number;
    long start = System.nanoTime();
    try {
      ObjectNode reply = process.ask(line, timeout).without("id");
      Duration took =
          Duration.ofMillis(
              reply.path("latency_ms").asLong((System.nanoTime() - start) / 1_000_000));
      JsonNode output =
          reply.has("output") && !reply.has("answer") && Json.isBlank(reply.path("error"))
              ? reply.get("output")
              : reply;
      return reader.value(output, request.shape()).with(evidence -> evidence.measured(took));
    } catch (ProcessConnection.EndedException e) {
      throw new LostException(
          process,
          CallFailedException.ofRow("command_failed", "Its process " + e.getMessage()),
          wasAlone.getAsBoolean());
    } catch (TimeoutException e) {
      String message =
          "It gave no answer within its timeout of "
              + timeout.toMillis() / 1000.0
              + " s, and its process was replaced.";
      throw new LostException(
          process,
          CallFailedException.ofRow("timeout", message),
          wasAlone.getAsBoolean() || stillResponds(process));
    } finally {
      inFlight.decrementAndGet();
    }
  }

  /** If the process as a whole still works, no other call is holding up this one. */
  private static boolean stillResponds(ProcessConnection process) throws InterruptedException {
    try {
      return process.hasGreeted() && process.ask(Json.object().put("ping", true), PING).isObject();
    } catch (ProcessConnection.EndedException | TimeoutException e) {
      return false;
    }
  }

  private synchronized ProcessConnection running() throws InterruptedException {
    if (closed) {
      throw new CancellationException("The target is closed");
    }
    if (!current.isAlive()) {
      try {
        current = starter.start();
      } catch (InvalidInputException e) {
        throw new CallFailedException(
            CallFailedException.Blame.OUTAGE, "cannot_start", String.valueOf(e.getMessage()));
      }
    }
    return current;
  }

  private static CancellationException cancelled() {
    Thread.currentThread().interrupt();
    return new CancellationException("Interrupted");
  }

  @Override
  public synchronized void close() {
    closed = true;
    current.end(GRACE);
  }
}
