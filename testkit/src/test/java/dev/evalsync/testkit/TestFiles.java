package dev.evalsync.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Files for tests, without checked exceptions. */
public final class TestFiles {
  /** The checkout's root. */
  public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  public static final Path SAMPLE = ROOT.resolve("sample/research.jsonl");
  public static final Path SAMPLE_ANSWERS = ROOT.resolve("sample/answers.jsonl");

  private TestFiles() {}

  /** JSON Lines of rows r0, r1 and so on, each with a note of its own. */
  public static String notedRows(int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> "{\"id\":\"r" + n + "\",\"input\":\"q\",\"notes\":\"note " + n + ".\"}\n")
        .collect(Collectors.joining());
  }

  public static Path write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
