package dev.evalsync.app.config;

import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.ingest.RowSource;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** A dataset's configured source. */
public interface SourceConfig {
  /** How often the service looks at it. */
  Duration poll();

  /** Names the rows' place, without a secret. If it changes, the service reads all rows again. */
  String place();

  /** Opens it for the service. {@code cache} is a folder of its own, which need not exist. */
  RowSource open(DatasetReader reader, Path cache);

  /** Reads it for a one-shot command. */
  default Dataset readOnce(DatasetReader reader) {
    try (Scratch cache = Scratch.create("evalsync-source");
        RowSource source = open(reader, cache.path())) {
      return source.read(Optional.empty()).orElseThrow().dataset();
    }
  }
}
