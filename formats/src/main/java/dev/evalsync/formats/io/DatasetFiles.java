package dev.evalsync.formats.io;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Location;
import dev.evalsync.formats.Problem;
import dev.evalsync.schemas.Texts;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;

/** Holds a {@link DatasetFile} in memory, and words the error when one can't be read. */
public final class DatasetFiles {
  private DatasetFiles() {}

  public static byte[] bytes(DatasetFile file) {
    try (InputStream in = file.content().open()) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new InvalidDatasetException(List.of(unreadable(file, e)));
    }
  }

  /** A file of the same name with other content. */
  public static DatasetFile withBytes(DatasetFile file, byte[] bytes) {
    return withContent(file, () -> new ByteArrayInputStream(bytes));
  }

  public static DatasetFile withContent(DatasetFile file, DatasetFile.Content content) {
    return new DatasetFile(
        file.name(),
        file.path(),
        new LinkedFiles() {
          @Override
          public InputStream open() throws IOException {
            return content.open();
          }

          @Override
          public Optional<DatasetFile> resolve(String path) {
            return LinkedFiles.find(file, path);
          }
        });
  }

  public static Problem unreadable(DatasetFile file, IOException error) {
    String kind = error.getClass().getSimpleName().replace("Exception", "");
    return new Problem(
        new Location(file.name(), 0),
        "The file can't be read (" + kind + "): " + Texts.rootMessage(error));
  }
}
