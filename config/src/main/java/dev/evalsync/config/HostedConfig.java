package dev.evalsync.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.ingest.hosted.HostedLocation;
import dev.evalsync.ingest.hosted.HostedRowReader;
import dev.evalsync.ingest.hosted.HostedSource;
import dev.evalsync.ingest.hosted.HostedVendor;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.Secret;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** A hosted dataset as a source: a section such as {@code langsmith} or {@code langfuse}. */
public record HostedConfig(HostedLocation location, Duration poll, boolean writeBack)
    implements SourceConfig {
  private static final Duration POLL = Duration.ofSeconds(60);

  /** A dataset that is named on the command line. */
  HostedConfig(HostedLocation location) {
    this(location, POLL, false);
  }

  static HostedConfig read(HostedVendor vendor, Section section) {
    List<String> otherKeys =
        Stream.concat(Stream.of("poll", "write_back"), vendor.sourceKeys().stream()).toList();
    return new HostedConfig(
        vendor.read(section, otherKeys),
        section.duration("poll").orElse(POLL),
        section.flag("write_back").orElse(false));
  }

  @Override
  public <T> T match(
      Function<FilesSource, T> files,
      Function<GitConfig, T> git,
      Function<HostedConfig, T> hosted) {
    return hosted.apply(this);
  }

  @Override
  public List<Secret> secrets() {
    return location.account().keys();
  }

  @Override
  public String address() {
    return location.address();
  }

  public HostedRowReader rows(DatasetReader reader) {
    return new HostedRowReader(location.open(), reader);
  }

  @Override
  public RowSource open(DatasetReader reader, Path cache) {
    return new HostedSource(rows(reader), listed -> listed);
  }

  /** Never writes, whatever {@code write_back} says. */
  @Override
  public Scan scan(DatasetReader reader, Consumer<Dataset.Row> each) {
    Dataset dataset = rows(reader).read().dataset();
    dataset.rows().forEach(each);
    return new Scan(dataset.remarks(), rows -> EarlierNotes.NONE, Optional.empty());
  }
}
