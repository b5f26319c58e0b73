package dev.evalsync.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.schemas.rows.Example;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** A dataset's configured source. */
public interface SourceConfig {
  /**
   * What is known once all rows have been handed over.
   *
   * @param history finds the earlier notes of some of the rows
   */
  record Scan(Remarks remarks, Function<List<Example>, EarlierNotes> history) {}

  /** How often the service looks at it. */
  Duration poll();

  /** Names the rows' place, without a secret. If it changes, the service reads all rows again. */
  String place();

  /** Opens it for the service. {@code cache} is a folder of its own, which need not exist. */
  RowSource open(DatasetReader reader, Path cache);

  /** Reads it whole, as it is now. */
  default Dataset readOnce(DatasetReader reader) {
    List<Dataset.Row> rows = new ArrayList<>();
    return new Dataset(rows, scan(reader, rows::add).remarks());
  }

  /** Reads it for a one-shot command, a row at a time. */
  default Scan scan(DatasetReader reader, Consumer<Dataset.Row> each) {
    try (TempFolder cache = TempFolder.create("evalsync-source");
        RowSource source = open(reader, cache.path())) {
      RowSource.Snapshot snapshot = source.read(Optional.empty()).orElseThrow();
      Map<String, List<String>> notes = new HashMap<>();
      for (Dataset.Row row : snapshot.dataset().rows()) {
        each.accept(row);
        notes.put(row.example().id(), snapshot.earlierNotes().apply(row.example().id()));
      }
      return new Scan(
          snapshot.dataset().remarks(), rows -> new EarlierNotes(notes, Optional.empty()));
    }
  }
}
