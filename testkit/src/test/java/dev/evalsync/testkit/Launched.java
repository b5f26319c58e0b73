package dev.evalsync.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The packaged program in a process of its own, started by its own script. */
public final class Launched implements AutoCloseable {
  private static final Pattern READY = Pattern.compile("ready at (http://[\\d.:]+)");

  private final Process process;
  private final Path out;
  private final Path err;

  private Launched(Process process, Path out, Path err) {
    this.process = process;
    this.out = out;
    this.err = err;
  }

  public static Launched start(Path folder, Object... args) {
    return start(folder, Map.of(), args);
  }

  public static Launched start(Path folder, Map<String, String> variables, Object... args) {
    Map<String, String> all = new HashMap<>(variables);
    all.put("EVALSYNC_HOME", TestFiles.ROOT.resolve("app/target").toString());
    return start(
        List.of("sh", TestFiles.ROOT.resolve("app/src/main/bin/evalsync").toString()),
        folder,
        all,
        args);
  }

  /** Starts another launcher than the checkout's, such as the archive's. */
  public static Launched with(Path launcher, Path folder, Object... args) {
    return start(List.of(launcher.toString()), folder, Map.of(), args);
  }

  private static Launched start(
      List<String> launcher, Path folder, Map<String, String> variables, Object[] args) {
    List<String> command = new ArrayList<>(launcher);
    Stream.of(args).map(String::valueOf).forEach(command::add);
    try {
      Path logs = Files.createDirectories(folder.resolve(".output"));
      Path out = Files.createTempFile(logs, "out", ".txt");
      Path err = Files.createTempFile(logs, "err", ".txt");
      ProcessBuilder builder =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectOutput(out.toFile())
              .redirectError(err.toFile());
      builder
          .environment()
          .keySet()
          .removeAll(List.of("EVALSYNC_TOKEN", "EVALSYNC_HOME", "JAVA_TOOL_OPTIONS"));

      builder.environment().put("EVALSYNC_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
      builder.environment().putAll(variables);
      return new Launched(builder.start(), out, err);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits until {@code serve} says that it is ready. */
  public Api awaitReady() {
    await().atMost(Api.PATIENCE).until(() -> READY.matcher(err()).find() || !process.isAlive());
    Matcher ready = READY.matcher(err());
    assertThat(ready.find()).as(err()).isTrue();
    return new Api(() -> URI.create(ready.group(1)));
  }

  public int awaitExit() {
    await().atMost(Api.PATIENCE).until(() -> !process.isAlive());
    return process.exitValue();
  }

  /** Asks it to stop, as Ctrl-C or a container's end does. */
  public int stop() {
    process.destroy();
    return awaitExit();
  }

  /** Ends it as {@code kill -9} does. */
  public void kill() {
    process.destroyForcibly();
    awaitExit();
  }

  public long pid() {
    return process.pid();
  }

  public String out() {
    return TestFiles.read(out);
  }

  public String err() {
    return TestFiles.read(err);
  }

  @Override
  public void close() {
    kill();
  }
}
