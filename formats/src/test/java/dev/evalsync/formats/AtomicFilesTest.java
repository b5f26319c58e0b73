package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.CannotFinishException;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AtomicFilesTest {
  @TempDir Path folder;

  @Test
  void streamsOverALongerFileAndKeepsItsPermissions() throws IOException {
    Path file = Files.writeString(folder.resolve("a"), "a longer text");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));

    AtomicFiles.write(
        file,
        out -> {
          try (Writer text = new OutputStreamWriter(out, UTF_8)) {
            text.write("new");
          }
        });

    assertThat(file).hasContent("new");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void leavesTheOldFileAndNoDraftWhenWritingFails() throws IOException {
    Path file = Files.writeString(folder.resolve("a"), "old");

    assertThatThrownBy(
            () ->
                AtomicFiles.write(
                    file,
                    out -> {
                      out.write(new byte[100_000]);
                      throw new IOException("No space left on device");
                    }))
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("No space left");

    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("a");
  }
}
