package dev.evalsync.judge.targets;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A long-lived process that ends with evalsync, even after {@code kill -9}, and takes its own
 * children with it. Java can't act on that signal, so a small shell waits for a pipe from evalsync
 * to close, and then kills the process's group.
 */
final class ChildProcess {
  private static final String WATCH =
      "trap '' INT TERM HUP; read -r line; kill -s KILL -- \"-$0\" || kill -s KILL \"$0\"";
  // A session of its own makes a group that can be killed, and keeps Ctrl-C from reaching it first.
  private static final List<String> NEW_SESSION =
      Stream.of("/usr/bin/setsid", "/bin/setsid")
          .filter(file -> Files.isExecutable(Path.of(file)))
          .limit(1)
          .toList();
  private static final Path SHELL = Path.of("/bin/sh");

  private final Process process;

  ChildProcess(List<String> command, Path folder, Optional<String> commit) throws IOException {
    ProcessBuilder builder =
        inNewSession(
                Stream.concat(
                        Stream.of(requireProgram(command.get(0), folder)), command.stream().skip(1))
                    .toList())
            .directory(folder.toFile());
    commit.ifPresent(id -> builder.environment().put(Target.REVISION, id));
    process = builder.start();
    if (Files.isExecutable(SHELL)) {
      Process watcher =
          inNewSession(List.of(SHELL.toString(), "-c", WATCH, String.valueOf(process.pid())))
              .redirectOutput(Redirect.DISCARD)
              .redirectError(Redirect.DISCARD)
              .start();
      process.onExit().thenRun(() -> close(watcher.getOutputStream()));
    }
  }

  private static ProcessBuilder inNewSession(List<String> command) {
    return new ProcessBuilder(Stream.concat(NEW_SESSION.stream(), command.stream()).toList());
  }

  /** Behind setsid, a missing program would look like one that starts and dies. */
  private static String requireProgram(String program, Path folder) throws IOException {
    Stream<Path> folders =
        program.contains("/")
            ? Stream.of(folder)
            : Stream.of(requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
                .map(folder::resolve);
    if (!NEW_SESSION.isEmpty()
        && folders
            .map(each -> each.resolve(program))
            .noneMatch(file -> Files.isRegularFile(file) && Files.isExecutable(file))) {
      throw new IOException("there is no such executable file");
    }
    return program;
  }

  Process process() {
    return process;
  }

  /** Closes its standard input, which asks it to end, and kills it once the time is up. */
  void end(Duration grace) {
    List<ProcessHandle> children = process.descendants().toList();
    try {
      if (!grace.isZero()) {
        CompletableFuture.runAsync(() -> close(process.getOutputStream()));
        process.waitFor(grace.toMillis(), TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    process.toHandle().destroyForcibly();
    children.forEach(ProcessHandle::destroyForcibly);
    process.onExit().join();
  }

  private static void close(OutputStream pipe) {
    try {
      pipe.close();
    } catch (IOException e) {
      // The other end is gone already.
    }
  }
}
