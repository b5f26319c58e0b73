package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * The small scripts that load a team's function in its own interpreter, and serve it to a {@link
 * PersistentTarget}.
 */
public enum FunctionHost {
  PYTHON("host.py", "agent:answer"),
  NODE("host.mjs", "./agent.mjs:answer");

  // Loading a model can take far longer than one answer may.
  private static final Duration SHORTEST_LOAD_TIMEOUT = Duration.ofMinutes(10);

  private final String script;
  private final String example;

  FunctionHost(String script, String example) {
    this.script = script;
    this.example = example;
  }

  /** The target's {@code type}, which is also the key that names its interpreter. */
  public String type() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** A value of {@code function}, for messages. */
  public String example() {
    return example;
  }

  /** Loads the function, or throws {@link InvalidInputException} with the reason. */
  public PersistentTarget open(
      String interpreter,
      String function,
      PersistentTarget.Settings settings,
      Consumer<String> log) {
    return new PersistentTarget(() -> start(interpreter, function, settings, log), settings);
  }

  private ProcessConnection start(
      String interpreter, String function, PersistentTarget.Settings settings, Consumer<String> log)
      throws InterruptedException {
    // Python's multiprocessing reads the main script again in each child, so the file stays until
    // evalsync ends.
    Path file = writeScript();
    ProcessConnection process =
        PersistentTarget.connect(
            List.of(
                interpreter, file.toString(), function, settings.threads() == 1 ? "main" : "pool"),
            settings,
            type(),
            log);
    Duration timeout = Collections.max(List.of(settings.timeout(), SHORTEST_LOAD_TIMEOUT));
    String why;
    try {
      ObjectNode greeting = process.greeting(timeout);
      if (greeting.path("ready").asBoolean()) {
        return process;
      }
      why = ErrorOutput.readable(greeting.path("error").asText());
    } catch (ProcessConnection.EndedException e) {
      why = "The interpreter " + e.getMessage();
    } catch (TimeoutException e) {
      why = "It was still loading after " + timeout.toSeconds() + " s.";
    }
    process.end(Duration.ZERO);
    throw new InvalidInputException(
        "The target's function %s can't be loaded by %s in %s. Check target.function, and that target.%s is the interpreter that has its packages.\n%s"
            .formatted(function, interpreter, settings.folder(), type(), why));
  }

  private Path writeScript() {
    try {
      Path folder = Files.createTempDirectory("evalsync-");
      folder.toFile().deleteOnExit();
      Path file =
          Files.writeString(folder.resolve(script), Resources.text(FunctionHost.class, script));
      file.toFile().deleteOnExit();
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
