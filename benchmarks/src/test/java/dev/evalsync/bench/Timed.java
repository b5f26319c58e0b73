package dev.evalsync.bench;

import dev.evalsync.testkit.TestFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One whole process, timed from launch to exit. */
record Timed(double seconds, int exit, String out, String err) {
  /** Runs evalsync as a user does. */
  static Timed evalsync(Path folder, Map<String, String> variables, Object... args)
      throws Exception {
    return process(
        folder,
        variables,
        Stream.concat(Stream.of(TestFiles.ROOT.resolve("evalsync")), Stream.of(args)).toArray());
  }

  static Timed process(Path folder, Map<String, String> variables, Object... command)
      throws Exception {
    Path out = folder.resolve(".timed.out");
    Path err = folder.resolve(".timed.err");
    ProcessBuilder builder =
        new ProcessBuilder(Stream.of(command).map(String::valueOf).toList())
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().putAll(variables);
    long start = System.nanoTime();
    Process process = builder.start();
    if (!process.waitFor(15, TimeUnit.MINUTES)) {
      process.destroyForcibly();
      throw new IllegalStateException(command[0] + " did not end");
    }
    return new Timed(
        (System.nanoTime() - start) / 1e9,
        process.exitValue(),
        Files.readString(out),
        Files.readString(err));
  }

  /** The run of median time. */
  static Timed median(int runs, Callable<Timed> run) throws Exception {
    List<Timed> all = new ArrayList<>();
    for (int i = 0; i < runs; i++) {
      all.add(run.call());
    }
    all.sort(Comparator.comparingDouble(Timed::seconds));
    return all.get(runs / 2);
  }

  String shown() {
    return String.format(Locale.ROOT, "%.2f s", seconds);
  }
}
