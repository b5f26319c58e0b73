package dev.evalsync.schemas.rows;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/**
 * A dataset's name stands in routes, record keys, metrics and folder names, so it is kept plain.
 */
public final class DatasetName {
  private static final Pattern VALID = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,99}");

  private DatasetName() {}

  public static boolean isValid(String name) {
    return VALID.matcher(name).matches();
  }

  /** Returns the name, or says what is wrong with it. */
  public static String check(String name) {
    if (!isValid(name)) {
      throw new InvalidInputException(
          "\""
              + Texts.shorten(Texts.oneLine(name), 120)
              + "\" can't name a dataset. Use up to 100 letters, digits, dots, dashes and"
              + " underscores.");
    }
    return name;
  }

  /** The name for a dataset that is known only by its file or folder. */
  public static String of(Path path) {
    Path last = path.toAbsolutePath().normalize().getFileName();
    String name = last == null ? "" : last.toString();
    if (!Files.isDirectory(path)) {
      name = name.replaceFirst("\\.[^.]*$", "");
    }
    return nearest(name.replaceAll("^[^A-Za-z0-9]+|[^A-Za-z0-9._]+$", ""));
  }

  /** The valid name that is nearest to a title from elsewhere. */
  public static String nearest(String title) {
    String name = title.replaceAll("[^A-Za-z0-9._-]+", "-");
    return isValid(name) ? name : "dataset";
  }
}
