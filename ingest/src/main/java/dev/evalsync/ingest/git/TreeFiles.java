package dev.evalsync.ingest.git;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.jgit.lib.FileMode;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.revwalk.RevCommit;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.treewalk.filter.PathFilter;

/** Finds a dataset's files in a commit, with no checkout. */
final class TreeFiles {
  private TreeFiles() {}

  /** The files at or below {@code path} that hold rows. */
  static List<DatasetFile> of(Repository repository, RevCommit commit, String path)
      throws IOException {
    List<DatasetFile> files = new ArrayList<>();
    try (TreeWalk walk = new TreeWalk(repository)) {
      walk.addTree(commit.getTree());
      walk.setRecursive(true);
      if (!path.isEmpty()) {
        walk.setFilter(PathFilter.create(path));
      }
      while (walk.next()) {
        String name = walk.getPathString();
        boolean named = name.equals(path);
        String below =
            named ? walk.getNameString() : name.substring(path.isEmpty() ? 0 : path.length() + 1);
        if (named || DatasetFile.holdsRows(below)) {
          files.add(file(repository, name, below, walk.getFileMode(0), walk.getObjectId(0)));
        }
      }
    }
    return files;
  }

  private static DatasetFile file(
      Repository repository, String name, String below, FileMode mode, ObjectId blob) {
    if (mode.equals(FileMode.SYMLINK) || mode.equals(FileMode.GITLINK)) {
      String kind = mode.equals(FileMode.SYMLINK) ? "a symbolic link" : "a submodule";
      throw new InvalidDatasetException(
          new Location(name, 0),
          "This is " + kind + ", which is not followed. Commit the file itself.");
    }
    return new DatasetFile(name, below, () -> repository.open(blob).openStream());
  }
}
