package dev.evalsync.testkit.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs the programs that make keys and certificates. */
public final class Tools {
  private Tools() {}

  /** {@code command} is split at spaces, and {@code more} is not. */
  public static void run(Path folder, String command, String... more) throws Exception {
    List<String> words = Stream.concat(Stream.of(command.split(" ")), Stream.of(more)).toList();
    Process process =
        new ProcessBuilder(words).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }
}
