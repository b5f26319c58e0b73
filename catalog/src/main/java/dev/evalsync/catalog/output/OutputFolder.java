package dev.evalsync.catalog.output;

import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.schemas.InvalidInputException;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The folder that a build writes to. It keeps a manifest of the files written, so that the next
 * build can remove outdated ones, and knows whether {@code --clean} may empty it.
 */
final class OutputFolder {
  static final String MANIFEST = ".evalsync-build";
  private static final String MADE = "evalsync build 1: made this folder";
  private static final String SHARED = "evalsync build 1: shares this folder";

  private final Path root;
  private final boolean madeByBuild;
  private final List<String> earlier;
  private final Set<String> written = ConcurrentHashMap.newKeySet();

  /** The folders that this build has made or checked, so that none of them is a link. */
  private final Set<String> folders = ConcurrentHashMap.newKeySet();

  /** Reads the manifest, and writes nothing yet. */
  OutputFolder(Path root) throws IOException {
    this.root = root;
    if (Files.exists(root) && !Files.isDirectory(root)) {
      throw new InvalidInputException(
          root + " is a file, so the output can't go there. Name a folder.");
    }
    Path manifest = root.resolve(MANIFEST);
    List<String> lines = Files.isRegularFile(manifest) ? Files.readAllLines(manifest) : List.of();
    this.earlier = lines.stream().skip(1).filter(SafePaths::staysInside).toList();
    this.madeByBuild = lines.indexOf(MADE) == 0 || isEmpty(root);
  }

  /** Throws unless the folder may be emptied. */
  void checkCleanable(List<Path> sources) throws IOException {
    if (!madeByBuild) {
      throw new InvalidInputException(
          "--clean leaves "
              + SafePaths.absolute(root)
              + " alone, because a build did not make it. Remove it yourself, or name another"
              + " output folder.");
    }
    for (Path source : sources) {
      if (Files.exists(root)
          && Files.exists(source)
          && source.toRealPath().startsWith(root.toRealPath())) {
        throw new InvalidInputException(
            "--clean would remove "
                + source
                + ", which the build reads. Name another output folder.");
      }
    }
  }

  void begin() throws IOException {
    folders.add("");
    Files.createDirectories(root);
    writeManifest(earlier);
  }

  /**
   * Writes a file unless its content is unchanged. If a path is written twice, the first write
   * wins.
   */
  void write(String path, byte[] bytes) {
    if (!written.add(path)) {
      return;
    }
    try {
      Path file = prepare(path);
      try {
        // Looking first would cost a new site several system calls for each of its files.
        Files.write(file, bytes, StandardOpenOption.CREATE_NEW);
      } catch (FileAlreadyExistsException e) {
        if (!holds(file, bytes)) {
          // A link is replaced, and never written through.
          Files.delete(file);
          Files.write(file, bytes);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void copy(String path, Path source) throws IOException {
    if (written.add(path)) {
      Files.copy(source, prepare(path), StandardCopyOption.REPLACE_EXISTING);
    }
  }

  /** Keeps the earlier builds' files, and lists them in the manifest with this build's. */
  void keepEarlier() throws IOException {
    writeManifest(Stream.concat(earlier.stream(), written.stream()).toList());
  }

  /** Removes what an earlier build wrote and this one did not. */
  void removeOutdated() throws IOException {
    Path real = root.toRealPath();
    for (String path : earlier) {
      Path file = real.resolve(path);
      if (!written.contains(path) && Files.isRegularFile(file) && file.toRealPath().equals(file)) {
        Files.delete(file);
        for (Path folder = file.getParent();
            folder != null && !folder.equals(real) && folder.toFile().delete(); ) {
          folder = folder.getParent();
        }
      }
    }
    writeManifest(written);
  }

  /** Removes everything that this build did not write, except {@code .git}. */
  void removeOthers() throws IOException {
    Path real = root.toRealPath();
    List<Path> all;
    try (Stream<Path> walk = Files.walk(real)) {
      all = walk.skip(1).filter(file -> !file.startsWith(real.resolve(".git"))).toList();
    }
    for (int i = all.size() - 1; i >= 0; i--) {
      String path = real.relativize(all.get(i)).toString().replace(File.separatorChar, '/');
      if (!written.contains(path) && !folders.contains(path) && !path.equals(MANIFEST)) {
        Files.delete(all.get(i));
      }
    }
    writeManifest(written);
  }

  Path root() {
    return root;
  }

  int count() {
    return written.size();
  }

  /** Checks the path, creates its folder, and returns the file. */
  private Path prepare(String path) throws IOException {
    if (!SafePaths.staysInside(path) || path.equals(MANIFEST)) {
      throw new InvalidInputException("\"" + path + "\" is no place for a file in " + root + ".");
    }
    createFolder(parentOf(path));
    return root.resolve(path);
  }

  private void createFolder(String path) throws IOException {
    if (folders.contains(path)) {
      return;
    }
    createFolder(parentOf(path));
    Path folder = root.resolve(path);
    try {
      Files.createDirectory(folder);
    } catch (FileAlreadyExistsException e) {
      if (Files.isSymbolicLink(folder)) {
        throw new InvalidInputException(
            folder + " is a link, and a build does not write through links. Remove it.", e);
      }
      if (!Files.isDirectory(folder)) {
        throw e;
      }
    }
    folders.add(path);
  }

  private static String parentOf(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('/')));
  }

  private static boolean holds(Path file, byte[] bytes) throws IOException {
    return Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        && Arrays.equals(Files.readAllBytes(file), bytes);
  }

  private void writeManifest(Collection<String> files) throws IOException {
    Files.deleteIfExists(root.resolve(MANIFEST));
    Files.writeString(
        root.resolve(MANIFEST),
        (madeByBuild ? MADE : SHARED) + "\n" + String.join("\n", new TreeSet<>(files)));
  }

  private static boolean isEmpty(Path folder) throws IOException {
    if (!Files.exists(folder)) {
      return true;
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.allMatch(entry -> entry.endsWith(".git"));
    }
  }
}
