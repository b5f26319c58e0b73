package dev.evalsync.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.ingest.folder.FolderSource;
import dev.evalsync.ingest.git.CheckoutHistory;
import dev.evalsync.ingest.source.RowSource;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;

/** {@code files:}, or a {@code PATH} on the command line. */
public record FilesSource(Path path) implements SourceConfig {
  @Override
  public Duration poll() {
    return FolderSource.POLL;
  }

  @Override
  public String place() {
    return path.toAbsolutePath().normalize().toString();
  }

  @Override
  public RowSource open(DatasetReader reader, Path cache) {
    return new FolderSource(path, reader);
  }

  @Override
  public Scan scan(DatasetReader reader, Consumer<Dataset.Row> each) {
    return new Scan(
        reader.scan(DatasetFile.under(path), each), new CheckoutHistory(path, reader)::find);
  }

  boolean sameAs(SourceConfig other) {
    return other instanceof FilesSource && other.place().equals(place());
  }
}
