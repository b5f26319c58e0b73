package dev.evalsync.ingest.git;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.PathFilter;
import org.jspecify.annotations.Nullable;

/** Finds a dataset's files in a commit, with no checkout. */
public final class TreeFiles {
  /**
   * A file in a tree.
   *
   * @param name its path in the repository
   * @param below its path in the dataset's folder
   */
  public record Entry(String name, String below, FileMode mode, ObjectId blob) {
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
      // The reader opens a file more than once, and inflating it is much of the work.
      SoftBlob content = new SoftBlob(repository, blob);
      return new DatasetFile(name, below, content::open);
    }
  }

  private static final class SoftBlob {
    private final Repository repository;
    private final ObjectId blob;
    private SoftReference<@Nullable ObjectLoader> loaded = new SoftReference<>(null);

    SoftBlob(Repository repository, ObjectId blob) {
      this.repository = repository;
      this.blob = blob;
    }

    InputStream open() throws IOException {
      ObjectLoader loader = loaded.get();
      if (loader == null) {
        loader = repository.open(blob);
        loaded = new SoftReference<>(loader);
      }
      return loader.openStream();
    }
  }

  private TreeFiles() {}

  /** The files at or below {@code path} that hold rows, in the order of those on disk. */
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
        .filter(
            entry ->
                entry.mode().equals(FileMode.GITLINK)
                    && DatasetFile.holdsRows(entry.below() + "/rows.jsonl"))
        .map(Entry::name)
        .toList();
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
        files.add(new Entry(name, below, walk.getFileMode(0), walk.getObjectId(0)));
      }
    }
    files.sort(Comparator.comparing(Entry::below));
    return files;
  }
}
