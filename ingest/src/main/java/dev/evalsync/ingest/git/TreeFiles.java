package dev.evalsync.ingest.git;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.io.LinkedFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.eclipse.jgit.diff.DiffEntry;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.AndTreeFilter;
import org.eclipse.jgit.treewalk.filter.PathFilter;
import org.eclipse.jgit.treewalk.filter.TreeFilter;

/** Finds a dataset's files in a commit, with no checkout. */
public final class TreeFiles {
  /**
   * A file in a tree.
   *
   * @param name its path in the repository
   * @param below its path in the dataset's folder
   * @param tree the commit's whole tree
   */
  public record Entry(String name, String below, FileMode mode, ObjectId blob, ObjectId tree) {
    boolean isRegular() {
      return !mode.equals(FileMode.SYMLINK) && !mode.equals(FileMode.GITLINK);
    }

    public DatasetFile open(Repository repository) {
      if (!isRegular()) {
        String kind = mode.equals(FileMode.SYMLINK) ? "a symbolic link" : "a submodule";
        throw new InvalidDatasetException(
            new Location(name, 0),
            "This is " + kind + ", which is not followed. Commit the file itself.");
      }
      return new DatasetFile(name, below, new Blob(repository, this));
    }
  }

  /** A file's content. The files that it names are those of the same commit. */
  private record Blob(Repository repository, Entry entry) implements LinkedFiles {
    @Override
    public InputStream open() throws IOException {
      return repository.open(entry.blob()).openStream();
    }

    @Override
    public Optional<DatasetFile> resolve(String path) throws IOException {
      String name =
          Path.of(entry.name()).resolveSibling(path).normalize().toString().replace('\\', '/');
      if (name.isEmpty() || name.startsWith("/") || name.startsWith("../")) {
        return Optional.empty();
      }
      return all(repository, entry.tree(), name).stream()
          .filter(file -> file.name().equals(name) && file.isRegular())
          .findFirst()
          .map(file -> file.open(repository));
    }
  }

  private TreeFiles() {}

  /** The files at or below {@code path} that hold rows, sorted as a folder on disk is. */
  public static List<Entry> list(Repository repository, ObjectId tree, String path)
      throws IOException {
    return all(repository, tree, path).stream()
        .filter(file -> file.name().equals(path) || DatasetFile.holdsRows(file.below()))
        .toList();
  }

  /** The submodules in the dataset's folder. In a checkout their files would hold rows. */
  static List<String> submodules(Repository repository, ObjectId tree, String path)
      throws IOException {
    return all(repository, tree, path).stream()
        .filter(entry -> entry.mode().equals(FileMode.GITLINK))
        .filter(entry -> DatasetFile.holdsRows(entry.below() + "/rows.jsonl"))
        .map(Entry::name)
        .toList();
  }

  /** The files at or below {@code path} that differ between two trees. */
  public static List<DiffEntry> diff(Repository repository, ObjectId from, ObjectId to, String path)
      throws IOException {
    try (TreeWalk walk = new TreeWalk(repository)) {
      walk.reset(from, to);
      walk.setRecursive(true);
      walk.setFilter(changesIn(path));
      return DiffEntry.scan(walk);
    }
  }

  /** Selects the changes at or below {@code path}; the empty path is the whole tree. */
  public static TreeFilter changesIn(String path) {
    return path.isEmpty()
        ? TreeFilter.ANY_DIFF
        : AndTreeFilter.create(PathFilter.create(path), TreeFilter.ANY_DIFF);
  }

  private static List<Entry> all(Repository repository, ObjectId tree, String path)
      throws IOException {
    List<Entry> files = new ArrayList<>();
    try (TreeWalk walk = new TreeWalk(repository)) {
      walk.addTree(tree);
      walk.setRecursive(true);
      if (!path.isEmpty()) {
        walk.setFilter(PathFilter.create(path));
      }
      while (walk.next()) {
        String name = walk.getPathString();

        String below =
            name.equals(path)
                ? walk.getNameString()
                : name.substring(path.isEmpty() ? 0 : path.length() + 1);
        files.add(new Entry(name, below, walk.getFileMode(0), walk.getObjectId(0), tree));
      }
    }
    files.sort(Comparator.comparing(Entry::below));
    return files;
  }
}
