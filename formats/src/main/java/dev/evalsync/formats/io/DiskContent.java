package dev.evalsync.formats.io;

import dev.evalsync.formats.DatasetFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;

/**
 * A file on disk.
 *
 * @param folder the dataset's folder
 * @param linked collects the files that the dataset names, so that they can be watched too
 */
public record DiskContent(Path file, Path folder, Set<Path> linked) implements LinkedFiles {
  /** A file of the dataset in {@code folder}, where it has the place {@code path}. */
  public static DatasetFile file(Path file, String path, Path folder, Set<Path> linked) {
    return new DatasetFile(
        file.toString().replaceFirst("^(\\./)+", ""), path, new DiskContent(file, folder, linked));
  }

  @Override
  public InputStream open() throws IOException {
    return Files.newInputStream(file);
  }

  @Override
  public Optional<DatasetFile> resolve(String path) throws IOException {
    Path named = file.resolveSibling(path).normalize();
    linked.add(named);
    Path real = named.toRealPath();
    Path root = root();
    return real.startsWith(root)
            && Files.isRegularFile(real)
            && !LinkedFiles.isHidden(root.relativize(real).toString())
        ? Optional.of(file(named, path, folder, linked))
        : Optional.empty();
  }

  /** The repository that holds the dataset, or else its folder. */
  private Path root() throws IOException {
    Path start = folder.toRealPath();
    for (Path above = start; above != null; above = above.getParent()) {
      if (Files.exists(above.resolve(".git"))) {
        return above;
      }
    }
    return start;
  }
}
