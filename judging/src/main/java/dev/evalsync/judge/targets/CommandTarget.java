package dev.evalsync.judge.targets;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import okhttp3.Request;

/**
 * A program as the system under test. No shell is involved, and the inputs go to its standard
 * input.
 *
 * @param folder where it runs
 */
public record CommandTarget(
    List<String> command,
    Path folder,
    Duration timeout,
    InputForm form,
    ReplyReader reader,
    InputVia via)
    implements Target {
  private static final long MAX_OUTPUT = 16 << 20;
  private static final int MAX_ARGUMENT = 120_000;

  private static final long WATCH_MILLIS = 100;

  /**
   * How the program gets the inputs: on standard input, as its last argument, or in the variable
   * INPUT.
   */
  public enum InputVia {
    STDIN,
    ARG,
    ENV
  }

  /**
   * Which lone input is sent as it stands, in place of the inputs' JSON: a text, a number or a
   * boolean too, or none.
   */
  public enum InputForm {
    AUTO,
    TEXT,
    JSON
  }

  public CommandTarget(
      List<String> command, Path folder, Duration timeout, boolean alwaysJson, ReplyReader reader) {
    this(
        command,
        folder,
        timeout,
        alwaysJson ? InputForm.JSON : InputForm.AUTO,
        reader,
        InputVia.STDIN);
  }

  @Override
  public Optional<Reply> answer(Request request) {
    ObjectNode inputs = request.inputs();
    // Files stand in for pipes, which block if the program reads nothing or leaves a child running.
    try (TempFile in = new TempFile();
        TempFile out = new TempFile();
        TempFile err = new TempFile()) {
      String input =
          switch (form) {
            case AUTO -> Conversation.plain(inputs);
            case TEXT -> Conversation.loneValueOrAll(inputs);
            case JSON -> Json.write(inputs);
          };
      Files.write(in.file, (via == InputVia.STDIN ? input : "").getBytes(UTF_8));
      long start = System.nanoTime();
      int exit = run(process(request, input), in.file, out.file, err.file);
      Duration took = Duration.ofNanos(System.nanoTime() - start);
      if (exit != 0) {
        String said =
            ErrorOutput.readable(
                SecretFilter.ENVIRONMENT.apply(err.text().isBlank() ? out.text() : err.text()));
        throw CallFailedException.ofRow(
            "command_failed", command.get(0) + " exited with " + exit + ". " + said);
      }
      return Optional.of(
          reader
              .printed(SecretFilter.ENVIRONMENT.apply(out.text()), request.shape())
              .with(evidence -> evidence.measured(took)));
    } catch (IOException e) {
      throw new CallFailedException(
          CallFailedException.Blame.OUTAGE,
          "cannot_start",
          "The target's command can't be run (%s). Check %s in target.command."
              .formatted(Texts.rootMessage(e), command.get(0)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted");
    }
  }

  private ProcessBuilder process(Request request, String input) {
    // The system would refuse to start the program, which would look like an outage.
    if (via != InputVia.STDIN
        && (input.indexOf(0) >= 0 || input.getBytes(UTF_8).length > MAX_ARGUMENT)) {
      throw CallFailedException.ofRow(
          "too_large",
          "The input is too long for an argument or a variable, or holds a NUL. Use input_via:"
              + " stdin.");
    }
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.concat(command.stream(), via == InputVia.ARG ? Stream.of(input) : Stream.empty())
                .toList());
    request.version().ifPresent(version -> builder.environment().put(REVISION, version.commit()));
    if (via == InputVia.ENV) {
      builder.environment().put("INPUT", input);
    }
    return builder;
  }

  private int run(ProcessBuilder builder, Path in, Path out, Path err)
      throws IOException, InterruptedException {
    Process process =
        builder
            .directory(folder.toFile())
            .redirectInput(in.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      while (true) {
        boolean ended = process.waitFor(WATCH_MILLIS, TimeUnit.MILLISECONDS);
        if (Math.max(Files.size(out), Files.size(err)) > MAX_OUTPUT) {
          throw CallFailedException.ofRow(
              "too_large", command.get(0) + " wrote more than " + (MAX_OUTPUT >> 20) + " MB.");
        }
        if (ended) {
          return process.exitValue();
        }
        if (System.nanoTime() - deadline > 0) {
          double seconds = timeout.toMillis() / 1000.0;
          throw CallFailedException.ofRow(
              "timeout", command.get(0) + " was killed after its timeout of " + seconds + " s.");
        }
      }
    } finally {
      if (process.isAlive()) {
        List<ProcessHandle> children = process.descendants().toList();
        process.destroyForcibly();
        children.forEach(ProcessHandle::destroyForcibly);
      }
    }
  }

  /** A temporary file that only this user can read. */
  private record TempFile(Path file) implements Closeable {
    TempFile() throws IOException {
      this(Files.createTempFile("evalsync-", ".tmp"));
    }

    String text() throws IOException {
      return new String(Files.readAllBytes(file), UTF_8);
    }

    @Override
    public void close() throws IOException {
      Files.deleteIfExists(file);
    }
  }
}
