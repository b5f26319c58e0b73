package dev.evalsync.judge.targets;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** Speaks the JSON Lines protocol with one process. Many requests can be open at once. */
final class ProcessConnection {
  private static final int MAX_LINE = 16 << 20;
  private static final int LOG_LINES_KEPT = 40;
  private static final List<String> REPLY_KEYS = List.of("answer", "output", "error", "tool_calls");

  private final ChildProcess child;
  private final Consumer<String> log;
  // Ids are unlike any that a row or a log line might hold.
  private final String idPrefix = Long.toHexString(ThreadLocalRandom.current().nextLong()) + "-";
  private final AtomicLong sent = new AtomicLong();
  private final Map<String, CompletableFuture<ObjectNode>> open = new ConcurrentHashMap<>();
  private final CompletableFuture<ObjectNode> greeting = new CompletableFuture<>();
  private final CompletableFuture<String> ended = new CompletableFuture<>();
  // Writing blocks while the process reads nothing, and must not hold a caller past its timeout.
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(ProcessConnection::daemon);
  private final Deque<String> lastLog = new ArrayDeque<>();

  ProcessConnection(List<String> command, PersistentTarget.Settings settings, Consumer<String> log)
      throws IOException {
    this.child = new ChildProcess(command, settings.folder(), settings.commit());
    this.log = log;
    Process process = child.process();
    CompletableFuture<?> drained =
        CompletableFuture.allOf(
            read(process.getInputStream(), this::receive),
            read(process.getErrorStream(), this::log));
    // A grandchild can hold the pipes open, so the last lines get only a moment.
    process
        .onExit()
        .thenCompose(dead -> drained.completeOnTimeout(null, 1, TimeUnit.SECONDS))
        .whenComplete(
            (done, error) -> {
              writer.shutdownNow();
              ended.complete("exited with " + process.exitValue() + ". " + lastLog());
            });
  }

  /** The process ended before it replied. The message says how. */
  static final class EndedException extends Exception {
    EndedException(String how) {
      super(how);
    }
  }

  /** Sends a request, and waits for the reply that has its id. */
  ObjectNode ask(ObjectNode request, Duration timeout)
      throws EndedException, TimeoutException, InterruptedException {
    String id = idPrefix + sent.incrementAndGet();
    CompletableFuture<ObjectNode> reply = new CompletableFuture<>();
    open.put(id, reply);
    byte[] line = (Json.write(Json.object().put("id", id).setAll(request)) + "\n").getBytes(UTF_8);
    try {
      writer.execute(() -> write(line));
    } catch (RejectedExecutionException e) {
      // It has ended, which the wait reports.
    }
    try {
      return await(reply, timeout);
    } finally {
      open.remove(id);
    }
  }

  /** The line in which a process says whether it is ready. */
  ObjectNode greeting(Duration timeout)
      throws EndedException, TimeoutException, InterruptedException {
    return await(greeting, timeout);
  }

  boolean hasGreeted() {
    return greeting.isDone();
  }

  private ObjectNode await(CompletableFuture<ObjectNode> reply, Duration timeout)
      throws EndedException, TimeoutException, InterruptedException {
    try {
      CompletableFuture.anyOf(reply, ended).get(timeout.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    }
    if (!reply.isDone()) {
      throw new EndedException(ended.join());
    }
    return reply.join();
  }

  private void write(byte[] line) {
    try {
      child.process().getOutputStream().write(line);
      child.process().getOutputStream().flush();
    } catch (IOException e) {
      // It has ended or closed its input, which the wait reports.
    }
  }

  private void receive(String line) {
    // A log line with no line end may stand before the reply.
    JsonNode whole = Json.parseOrMissing(line);
    JsonNode json =
        whole.isObject()
            ? whole
            : PrintedOutput.objects(line).stream().reduce(whole, (earlier, later) -> later);
    CompletableFuture<ObjectNode> waiting = open.get(json.path("id").asText());
    if (waiting != null && REPLY_KEYS.stream().anyMatch(json::has)) {
      waiting.complete((ObjectNode) json);
    } else if (json.has("ready") && !json.has("id") && !greeting.isDone()) {
      greeting.complete((ObjectNode) json);
    } else if (line.startsWith("{") && !json.has("input") && line.contains(idPrefix)) {
      String why =
          line.length() >= MAX_LINE
              ? "is longer than 16 MB"
              : "is not a JSON object with \"answer\" or \"error\": " + Texts.shorten(line, 200);
      open.forEach(
          (id, reply) -> {
            if (line.contains(id + "\"") || line.contains(id + "'")) {
              reply.complete(Json.object().put("error", "The reply " + why));
            }
          });
    } else {
      log(line);
    }
  }

  private void log(String line) {
    if (!line.isBlank()) {
      log.accept(line);
      synchronized (lastLog) {
        lastLog.add(Texts.shorten(line, 1_000));
        if (lastLog.size() > LOG_LINES_KEPT) {
          lastLog.remove();
        }
      }
    }
  }

  private String lastLog() {
    synchronized (lastLog) {
      return ErrorOutput.readable(String.join("\n", lastLog));
    }
  }

  /** Hands over each line without its secrets. The end of an overlong line is dropped. */
  private static CompletableFuture<?> read(InputStream pipe, Consumer<String> lines) {
    return CompletableFuture.runAsync(
        () -> {
          StringBuilder line = new StringBuilder();
          char[] buffer = new char[8_192];
          try (Reader in = new InputStreamReader(pipe, UTF_8)) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
              for (int i = 0; i < count; i++) {
                if (buffer[i] == '\n') {
                  lines.accept(SecretFilter.ENVIRONMENT.apply(line.toString().stripTrailing()));
                  line.setLength(0);
                } else if (line.length() < MAX_LINE) {
                  line.append(buffer[i]);
                }
              }
            }
          } catch (IOException e) {
            // The pipe was closed because the process ended.
          }
          lines.accept(SecretFilter.ENVIRONMENT.apply(line.toString()));
        },
        job -> daemon(job).start());
  }

  private static Thread daemon(Runnable job) {
    Thread thread = new Thread(job, "evalsync-target");
    thread.setDaemon(true);
    return thread;
  }

  boolean isAlive() {
    return child.process().isAlive();
  }

  void end(Duration grace) {
    child.end(grace);
  }
}
