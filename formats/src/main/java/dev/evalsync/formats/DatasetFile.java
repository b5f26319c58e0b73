package dev.evalsync.formats;

import dev.evalsync.schemas.Texts;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A file to read, on disk or elsewhere, such as in a git tree.
 *
 * @param name what messages call it
 * @param path its place below the dataset's folder, with {@code /} between the parts
 */
public record DatasetFile(String name, String path, Content content) {
  private static final Set<String> NOT_ROWS = Set.of("evalsync", "schemaflux", "answers", "readme");

  /** Opens the file's bytes, as often as asked. */
  public interface Content {
    InputStream open() throws IOException;
  }

  /** Text that came with a request, or from a test. */
  public static DatasetFile of(String name, byte[] bytes) {
    return new DatasetFile(name, name, () -> new ByteArrayInputStream(bytes));
  }

  /** Whether a file at this place in a dataset's folder holds rows. */
  public static boolean holdsRows(String path) {
    String lower = path.toLowerCase(Locale.ROOT);
    String stem = lower.substring(lower.lastIndexOf('/') + 1).replaceFirst("\\.[^.]*$", "");
    return Format.of(lower).isPresent()
        && !lower.startsWith(".")
        && !lower.contains("/.")
        && !NOT_ROWS.contains(stem);
  }

  /** The file itself, or the files in the folder that hold rows, by name. */
  public static List<DatasetFile> under(Path root) {
    if (!Files.exists(root)) {
      throw new InvalidDatasetException(
          new Location(root.toString(), 0), "There is no such file or folder.");
    }
    if (!Files.isDirectory(root)) {
      return List.of(onDisk(root, String.valueOf(root.getFileName())));
    }
    try (Stream<Path> all = Files.walk(root, FileVisitOption.FOLLOW_LINKS)) {
      return all.filter(Files::isRegularFile)
          .map(
              file ->
                  onDisk(file, root.relativize(file).toString().replace(File.separatorChar, '/')))
          .filter(file -> holdsRows(file.path()))
          .sorted(Comparator.comparing(DatasetFile::path))
          .toList();
    } catch (IOException | UncheckedIOException e) {
      throw new InvalidDatasetException(
          new Location(root.toString(), 0), "The folder can't be listed: " + Texts.rootMessage(e));
    }
  }

  private static DatasetFile onDisk(Path file, String path) {
    return new DatasetFile(file.toString(), path, () -> Files.newInputStream(file));
  }
}
