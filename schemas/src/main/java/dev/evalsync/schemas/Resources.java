package dev.evalsync.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Reads the files that are packaged with the code. */
public final class Resources {
  private Resources() {}

  /** The UTF-8 text of a resource in the package of {@code owner}. */
  public static String text(Class<?> owner, String name) {
    try (InputStream content = requireNonNull(owner.getResourceAsStream(name), name)) {
      return new String(content.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
