package dev.evalsync.catalog.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;

/** The one test that keeps names from users' data inside the output folder. */
public final class SafePaths {
  private static final int LONGEST_NAME = 255;

  private SafePaths() {}

  /** The form in which two paths can be compared. */
  public static Path whole(Path path) {
    return path.toAbsolutePath().normalize();
  }

  /** Whether this relative path, with {@code /} between its parts, only ever leads downwards. */
  public static boolean staysInside(String path) {
    for (String part : path.split("/", -1)) {
      if (part.isEmpty()
          || part.equals(".")
          || part.equals("..")
          || (part.length() > LONGEST_NAME / 3 && part.getBytes(UTF_8).length > LONGEST_NAME)) {
        return false;
      }
    }
    for (int i = 0; i < path.length(); i++) {
      if (path.charAt(i) < ' ' || path.charAt(i) == '\\') {
        return false;
      }
    }
    return true;
  }
}
