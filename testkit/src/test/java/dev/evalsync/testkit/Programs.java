package dev.evalsync.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Programs that some tests need and a developer's machine may lack. */
public final class Programs {
  private Programs() {}

  /**
   * The first of these that is on the PATH. With none, the test is skipped, and says so; under
   * {@code EVALSYNC_REQUIRE_PROGRAMS}, which CI sets, it fails.
   */
  public static Path need(String... names) {
    Optional<Path> found = find(names);
    if (found.isEmpty()) {
      String message = names[0] + " is not on the PATH";
      assertThat(System.getenv("EVALSYNC_REQUIRE_PROGRAMS")).as(message).isNull();
      System.err.println("SKIPPED a test: " + message + ".");
      Assumptions.abort(message);
    }
    return found.orElseThrow();
  }

  public static Optional<Path> find(String... names) {
    return Stream.of(names)
        .flatMap(
            name ->
                Stream.of(System.getenv("PATH").split(File.pathSeparator))
                    .map(folder -> Path.of(folder, name)))
        .filter(Files::isExecutable)
        .findFirst();
  }

  /**
   * Unpacks a tar.gz that holds one folder, and returns {@code into}, which is then that folder.
   */
  public static Path unpack(Path archive, Path into) throws IOException, InterruptedException {
    Process tar =
        new ProcessBuilder("tar", "xzf", archive.toString(), "--strip-components=1")
            .directory(Files.createDirectories(into).toFile())
            .redirectErrorStream(true)
            .start();
    String said = new String(tar.getInputStream().readAllBytes(), UTF_8);
    assertThat(tar.waitFor()).as(said).isZero();
    return into;
  }

  /** A loopback port that was free a moment ago. */
  public static int freePort() {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
