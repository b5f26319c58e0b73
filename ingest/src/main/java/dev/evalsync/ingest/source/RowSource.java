package dev.evalsync.ingest.source;

import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.events.PushedCommit;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A dataset's configured source, which can say what rows it holds now. It is not thread-safe. */
public interface RowSource extends AutoCloseable {
  Source kind();

  /**
   * Reads the source whole. If it can't, it throws {@link InvalidInputException} or {@link
   * CannotFinishException}, and no row is deleted.
   *
   * @param known the revision that was last published
   * @return nothing, if that is still the revision
   */
  Optional<Snapshot> read(Optional<String> known);

  static Stream<String> hashes(Dataset dataset) {
    return dataset.examples().stream().map(row -> Hashes.of(row.toJson()));
  }

  /** A revision made of the rows' {@link #hashes}, for a source that has no commits. */
  static String revisionOf(Stream<String> rowHashes) {
    return Hashes.sha256(rowHashes.collect(Collectors.joining())).substring(0, 12);
  }

  /** Is told of a revision that it read, and that is not published. */
  default void refused(String revision, String why) {}

  @Override
  default void close() {}

  /**
   * The source at one revision.
   *
   * @param earlierNotes for a row's id, hashes of notes that it had before
   * @param rerun whether something else changed that calls for a full run
   */
  record Snapshot(
      String revision,
      @Nullable String author,
      Dataset dataset,
      Map<String, List<String>> earlierNotes,
      boolean rerun,
      Optional<PushedCommit> commit) {
    public Snapshot(
        String revision,
        @Nullable String author,
        Dataset dataset,
        Map<String, List<String>> earlierNotes,
        boolean rerun) {
      this(revision, author, dataset, earlierNotes, rerun, Optional.empty());
    }
  }
}
