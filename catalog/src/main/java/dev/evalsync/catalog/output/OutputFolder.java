package dev.evalsync.catalog.output;

import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.schemas.InvalidInputException;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * The only way in which a build writes. It keeps a list of its files in the folder, so that the
 * next build can remove those that are no longer wanted, and knows whether it may empty the folder.
 */
final class OutputFolder {
  static final String RECORD = ".evalsync-build";
  private static final String MADE = "evalsync build 1: made this folder";
  private static final String SHARED = "evalsync build 1: shares this folder";

  private final Path root;
  private final boolean made;
  private final List<String> earlier;
  private final Set<String> written = ConcurrentHashMap.newKeySet();

  /** The folders known to be real ones, and whether this build created them. */
  private final Map<String, Boolean> folders = new ConcurrentHashMap<>();

  /** Only looks; nothing is written yet. */
  OutputFolder(Path root) throws IOException {
    this.root = root;
    if (Files.exists(root) && !Files.isDirectory(root)) {
      throw new InvalidInputException(
          root + " is a file, so the output can't go there. Name a folder.");
    }
    Path record = root.resolve(RECORD);
    List<String> lines = Files.isRegularFile(record) ? Files.readAllLines(record) : List.of();
    this.earlier = lines.stream().skip(1).filter(SafePaths::staysInside).toList();
    this.made = lines.indexOf(MADE) == 0 || isEmpty(root);
  }

  /** Throws unless the folder may be emptied. */
  void checkCleanable(List<Path> sources) throws IOException {
    if (!made) {
      throw new InvalidInputException(
          "--clean leaves "
              + root.toAbsolutePath().normalize()
              + " alone, because a build did not make it. Remove it yourself, or"
              + " name another output folder.");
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
    folders.put("", !Files.exists(root));
    Files.createDirectories(root);
    record(earlier);
  }

  /** Of two writes to one place, the first counts. A file that has not changed is left as it is. */
  void write(String path, byte[] bytes) {
    if (!written.add(path)) {
      return;
    }
    try {
      boolean fresh = prepare(path);
      File file = root.resolve(path).toFile();
      if (!fresh && (Files.isSymbolicLink(file.toPath()) || file.isFile())) {
        if (file.length() == bytes.length
            && !Files.isSymbolicLink(file.toPath())
            && holds(file, bytes)) {
          return;
        }
        Files.delete(file.toPath());
      }
      try (OutputStream out = new FileOutputStream(file)) {
        out.write(bytes);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void copy(String path, Path source) throws IOException {
    if (written.add(path)) {
      prepare(path);
      Files.copy(source, root.resolve(path), StandardCopyOption.REPLACE_EXISTING);
    }
  }

  /** Records the files, with the earlier ones if those stay. */
  void keepEarlier() throws IOException {
    record(Stream.concat(earlier.stream(), written.stream()).toList());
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
    record(written);
  }

  /** Removes all that this build did not write, but for a git checkout's own folder. */
  void removeOthers() throws IOException {
    Path real = root.toRealPath();
    List<Path> all;
    try (Stream<Path> walk = Files.walk(real)) {
      all = walk.skip(1).filter(file -> !file.startsWith(real.resolve(".git"))).toList();
    }
    for (int i = all.size() - 1; i >= 0; i--) {
      String path = real.relativize(all.get(i)).toString().replace(File.separatorChar, '/');
      if (!written.contains(path) && !folders.containsKey(path) && !path.equals(RECORD)) {
        Files.delete(all.get(i));
      }
    }
    record(written);
  }

  Path root() {
    return root;
  }

  int count() {
    return written.size();
  }

  /** Makes the file's folder, and says whether that is new. */
  private boolean prepare(String path) throws IOException {
    if (!SafePaths.staysInside(path) || path.equals(RECORD)) {
      throw new InvalidInputException("\"" + path + "\" is no place for a file in " + root + ".");
    }
    return folder(above(path));
  }

  private boolean folder(String path) throws IOException {
    Boolean known = folders.get(path);
    if (known != null) {
      return known;
    }
    folder(above(path));
    Path folder = root.resolve(path);
    boolean fresh = folder.toFile().mkdir();
    if (!fresh && Files.isSymbolicLink(folder)) {
      throw new InvalidInputException(
          folder + " is a link, and a build does not write through links. Remove it.");
    }
    if (!fresh && !Files.isDirectory(folder)) {
      Files.createDirectory(folder);
    }
    folders.put(path, fresh);
    return fresh;
  }

  private static String above(String path) {
    return path.substring(0, Math.max(0, path.lastIndexOf('/')));
  }

  private static boolean holds(File file, byte[] bytes) throws IOException {
    try (InputStream in = new FileInputStream(file)) {
      return Arrays.equals(in.readAllBytes(), bytes);
    }
  }

  private void record(Collection<String> files) throws IOException {
    Files.deleteIfExists(root.resolve(RECORD));
    Files.writeString(
        root.resolve(RECORD),
        (made ? MADE : SHARED) + "\n" + String.join("\n", new TreeSet<>(files)));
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
