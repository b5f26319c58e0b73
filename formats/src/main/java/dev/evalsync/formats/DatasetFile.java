package dev.evalsync.formats;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.formats.io.DiskContent;
import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.Texts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;

/**
 * A file to read, on disk or elsewhere, such as in a git tree.
 *
 * @param name what messages call it; for a file on disk, its path
 * @param path its place below the dataset's folder, with {@code /} between the parts
 */
@PublicApi
public record DatasetFile(String name, String path, Content content) {
  private static final Pattern NOT_ROWS =
      Pattern.compile(
          "readme([._-][a-z-]{2,5})?\\.\\w+|(changelog|contributing|licen[cs]e|code_of_conduct)\\.md"
              + "|(evalsync|schemaflux|matchspec|harness|mkdocs|docker-compose|compose|_config)\\.ya?ml"
              + "|(package|package-lock|tsconfig|.*\\.schema)\\.json|answers\\.jsonl|[.~].*");
  private static final Set<String> BUILD_OUTPUT = Set.of("build", "dist", "out", "target");

  /** Opens the file's bytes, as often as asked. */
  public interface Content {
    InputStream open() throws IOException;
  }

  /** Text that came with a request, or from a test. */
  public static DatasetFile of(String name, byte[] bytes) {
    return new DatasetFile(name, name, () -> new ByteArrayInputStream(bytes));
  }

  /** A file on the class path. */
  public static DatasetFile resource(String name) {
    ClassLoader loader =
        requireNonNullElse(
            Thread.currentThread().getContextClassLoader(), DatasetFile.class.getClassLoader());
    URL url = loader.getResource(name.replaceFirst("^/", ""));
    if (url == null) {
      throw new InvalidDatasetException(
          new Location(name, 0), "There is no such file on the class path.");
    }
    return new DatasetFile(name, name.substring(name.lastIndexOf('/') + 1), url::openStream);
  }

  /** Whether a file at this place in a dataset's folder holds rows, going by its name. */
  public static boolean holdsRows(String path) {
    List<String> parts = List.of(path.toLowerCase(Locale.ROOT).split("/", -1));
    List<String> folders = parts.subList(0, parts.size() - 1);
    // "build" can also be a section of Markdown examples, which no build writes.
    boolean built =
        !folders.isEmpty()
            && BUILD_OUTPUT.contains(folders.get(0))
            && !FileFormats.isMarkdown(path);
    return FileFormats.of(path).isPresent()
        && !built
        && folders.stream().noneMatch(DatasetFile::isIgnoredFolder)
        && !NOT_ROWS.matcher(parts.get(parts.size() - 1)).matches();
  }

  private static boolean isIgnoredFolder(String folder) {
    return folder.startsWith(".") || folder.startsWith("_") || folder.equals("node_modules");
  }

  /** The file itself, or the files in the folder that hold rows, by name. */
  public static List<DatasetFile> under(Path root) {
    if (!Files.exists(root)) {
      throw new InvalidDatasetException(
          new Location(root.toString(), 0), "There is no such file or folder.");
    }
    Set<Path> linked = ConcurrentHashMap.newKeySet();
    try {
      if (Files.isRegularFile(root)) {
        Path folder = root.toAbsolutePath().resolveSibling(".");
        return List.of(DiskContent.file(root, String.valueOf(root.getFileName()), folder, linked));
      }
      if (!Files.isDirectory(root)) {
        // A pipe can be read only once.
        return List.of(of(root.toString(), Files.readAllBytes(root)));
      }
      List<DatasetFile> files = new ArrayList<>();
      collect(
          root,
          "",
          new HashSet<>(),
          (file, path) -> files.add(DiskContent.file(file, path, root, linked)));
      files.sort(Comparator.comparing(DatasetFile::path));
      return files;
    } catch (IOException e) {
      throw new InvalidDatasetException(
          new Location(root.toString(), 0),
          "This can't be read. Check the permissions of " + Texts.rootMessage(e));
    }
  }

  private static void collect(
      Path folder, String prefix, Set<Path> seen, BiConsumer<Path, String> files)
      throws IOException {
    if (!seen.add(folder.toRealPath())) {
      return;
    }
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        String name = String.valueOf(entry.getFileName());
        if (Files.isDirectory(entry)) {
          if (!isIgnoredFolder(name)) {
            collect(entry, prefix + name + "/", seen, files);
          }
        } else if (holdsRows(prefix + name)) {
          files.accept(entry, prefix + name);
        }
      }
    }
  }
}
