package dev.evalsync.catalog.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;

/** Keeps paths that come from users' data inside the output folder. */
public final class SafePaths {
  private static final int LONGEST_NAME = 255;

  private SafePaths() {}

  /** The absolute, normalized path, which can be compared with another. */
  public static Path absolute(Path path) {
    return path.toAbsolutePath().normalize();
  }

  /**
   * Whether a relative path, with {@code /} between its parts, is valid and can't leave its folder.
   */
  public static boolean staysInside(String path) {
    for (String part : path.split("/", -1)) {
      if (part.isEmpty()
          || part.equals(".")
          || part.equals("..")
          || part.getBytes(UTF_8).length > LONGEST_NAME) {
        return false;
      }
    }
    return path.chars().noneMatch(c -> c < ' ' || c == '\\');
  }
}
