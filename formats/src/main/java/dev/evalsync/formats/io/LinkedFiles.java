package dev.evalsync.formats.io;

import dev.evalsync.formats.DatasetFile;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.Optional;

/**
 * The content of a dataset file that may name other files. Only files on disk and in git have such
 * content, so a row from anywhere else can't reach a file.
 */
public interface LinkedFiles extends DatasetFile.Content {
  /** The file at a path relative to this one, if it lies in the dataset's folder or repository. */
  Optional<DatasetFile> resolve(String path) throws IOException;

  /** Follows a path from a file. Hidden files and git's own may hold secrets, and are not found. */
  static Optional<DatasetFile> find(DatasetFile from, String path) {
    try {
      return from.content() instanceof LinkedFiles files && !isHidden(path)
          ? files.resolve(path)
          : Optional.empty();
    } catch (IOException | InvalidPathException e) {
      return Optional.empty();
    }
  }

  static boolean isHidden(String path) {
    return path.replace('\\', '/').matches("(?is)(.*/)?(\\.git/.*|\\.[^/]*)");
  }
}
