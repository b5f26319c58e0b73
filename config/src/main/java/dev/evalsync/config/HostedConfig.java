package dev.evalsync.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.ingest.hosted.HostedRowReader;
import dev.evalsync.ingest.hosted.HostedSource;
import dev.evalsync.ingest.source.RowSource;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** {@code langsmith:} or {@code langfuse:} as a dataset's source. */
public record HostedConfig(HostedPlace hosted, Duration poll, boolean writeBack)
    implements SourceConfig {
  private static final Duration POLL = Duration.ofSeconds(60);

  /** A dataset that is named on the command line. */
  public HostedConfig(HostedPlace hosted) {
    this(hosted, POLL, false);
  }

  static HostedConfig read(Section dataset, String vendor) {
    Section section = dataset.section(vendor);
    return new HostedConfig(
        HostedPlace.read(
            dataset,
            vendor,
            vendor.equals("langsmith")
                ? List.of("poll", "write_back", "webhook_secret_env")
                : List.of("poll", "write_back")),
        section.duration("poll").orElse(POLL),
        section.flag("write_back").orElse(false));
  }

  @Override
  public String place() {
    return hosted.address();
  }

  public HostedRowReader rows(DatasetReader reader) {
    return new HostedRowReader(hosted.open(), reader);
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
    return new Scan(dataset.remarks(), rows -> EarlierNotes.NONE);
  }
}
