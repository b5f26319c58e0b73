package dev.evalsync.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.rows.Example;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** A dataset's configured source. */
public sealed interface SourceConfig permits FilesSource, GitConfig, HostedConfig {
  /**
   * What a scan found apart from the rows.
   *
   * @param history finds the earlier notes of some of the rows
   * @param commit the one that was fetched
   */
  record Scan(
      Remarks remarks, Function<List<Example>, EarlierNotes> history, Optional<String> commit) {}

  /**
   * Calls the function for this kind of source. It stands in for a switch over the sealed type,
   * which Java 17 lacks: a new kind adds a parameter, so that no caller can forget it.
   */
  <T> T match(
      Function<FilesSource, T> files, Function<GitConfig, T> git, Function<HostedConfig, T> hosted);

  /** The secrets that the service needs for this source at its start. */
  List<Secret> secrets();

  /** How often the service reads the source. */
  Duration poll();

  /** Identifies the source without a secret. If it changes, the service reads all rows again. */
  String address();

  /** Opens the source. {@code cache} is a folder for it alone, which need not exist. */
  RowSource open(DatasetReader reader, Path cache);

  /** Reads the source once for a command, and hands over the rows one at a time. */
  default Scan scan(DatasetReader reader, Consumer<Dataset.Row> each) {
    try (TempFolder cache = TempFolder.create("evalsync-source");
        RowSource source = open(reader, cache.path())) {
      RowSource.Snapshot snapshot = source.read(Optional.empty()).orElseThrow();
      snapshot.dataset().rows().forEach(each);
      EarlierNotes earlier = new EarlierNotes(snapshot.earlierNotes(), Optional.empty());
      return new Scan(
          snapshot.dataset().remarks(),
          rows -> earlier,
          snapshot.commit().map(commit -> commit.version().commit()));
    }
  }
}
