package dev.evalsync.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.ingest.folder.FolderSource;
import dev.evalsync.ingest.git.CheckoutHistory;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A file or folder as a source: the key {@code files}, or a {@code PATH} on the command line.
 *
 * @param only the absolute paths of the files that a command reads, where a catalog chooses them
 */
public record FilesSource(Path path, Optional<Set<Path>> only) implements SourceConfig {
  public FilesSource(Path path) {
    this(path, Optional.empty());
  }

  @Override
  public Duration poll() {
    return FolderSource.POLL;
  }

  @Override
  public <T> T match(
      Function<FilesSource, T> files,
      Function<GitConfig, T> git,
      Function<HostedConfig, T> hosted) {
    return files.apply(this);
  }

  @Override
  public List<Secret> secrets() {
    return List.of();
  }

  @Override
  public String address() {
    return path.toAbsolutePath().normalize().toString();
  }

  @Override
  public RowSource open(DatasetReader reader, Path cache) {
    return new FolderSource(path, reader);
  }

  @Override
  public Scan scan(DatasetReader reader, Consumer<Dataset.Row> each) {
    return new Scan(
        reader.scan(DatasetFile.under(path).stream().filter(this::includes).toList(), each),
        new CheckoutHistory(path, reader)::find,
        Optional.empty());
  }

  private boolean includes(DatasetFile file) {
    return only.map(files -> files.contains(Path.of(file.name()).toAbsolutePath().normalize()))
        .orElse(true);
  }
}
