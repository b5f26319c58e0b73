package dev.evalsync.worker.tally;

import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Each row's latest results. A revision that waits for its verdict keeps those that later changes
 * displace, so that it is never credited with the results of a later commit.
 */
final class LatestResults {
  private final StateTable<Latest> latest;
  private final StateTable<Latest> displaced;
  private final StateTable<Waiting> waiting;
  private final StateTable<Boolean> unproven;

  /** A row's latest results, or none once it is removed. */
  record Latest(long position, @Nullable RowResults row) {}

  /** A revision, and where it ends in the dataset's log. */
  record Revision(String run, long position) {}

  record Waiting(List<Revision> revisions) {}

  LatestResults(Step.Context context) {
    this.latest = context.table("latest", Latest.class);
    this.displaced = context.table("displaced", Latest.class);
    this.waiting = context.table("waiting-revisions", Waiting.class);
    this.unproven = context.table("unproven", Boolean.class);
  }

  /** Returns whether these are now the row's latest. With no {@code row}, it was removed. */
  boolean offer(String dataset, String id, long position, @Nullable RowResults row) {
    if ((row == null || row.counts().allPassed()) && unproven.get(dataset, id).isPresent()) {
      unproven.delete(dataset, id);
    }
    Latest offered = new Latest(position, row);
    Latest kept = latest.get(dataset, id).orElse(offered);
    boolean later = kept.position() <= position;
    Latest older = later ? kept : offered;
    for (Revision revision : waiting(dataset)) {
      String group = TallyStep.key(dataset, revision.run());
      if (older.position() <= revision.position()
          && revision.position() < Math.max(kept.position(), position)
          && displaced
              .get(group, id)
              .filter(saved -> saved.position() > older.position())
              .isEmpty()) {
        displaced.put(group, id, older);
      }
    }
    if (later) {
      latest.put(dataset, id, offered);
    }
    return later;
  }

  /** Whether this version of the row has been scored before. */
  boolean has(String dataset, RowResults row) {
    return latest
        .get(dataset, row.id())
        .map(Latest::row)
        .filter(earlier -> earlier.fingerprint().equals(row.fingerprint()))
        .isPresent();
  }

  void held(RunEvent.RowHeld row) {
    if (row.inGit()) {
      unproven.delete(row.dataset(), row.id());
    } else {
      unproven.put(row.dataset(), row.id(), true);
    }
  }

  /** The rows that no commit holds and that have never passed, which are no commit's fault. */
  Set<String> unproven(String dataset) {
    try (Stream<StateTable.Entry<Boolean>> rows = unproven.scan(dataset, null)) {
      return rows.map(StateTable.Entry::id).collect(Collectors.toSet());
    }
  }

  void keepFor(String dataset, String run, long position) {
    waiting.put(
        "",
        dataset,
        new Waiting(
            Stream.concat(waiting(dataset).stream(), Stream.of(new Revision(run, position)))
                .toList()));
  }

  void release(String dataset, String run) {
    waiting.put(
        "",
        dataset,
        new Waiting(waiting(dataset).stream().filter(other -> !other.run().equals(run)).toList()));
    displaced.deleteAll(TallyStep.key(dataset, run));
  }

  /** Every row's results as of this revision, or for any other run, as of now. Close the stream. */
  Stream<RowResults> asOf(String dataset, String run) {
    long end =
        waiting(dataset).stream()
            .filter(revision -> revision.run().equals(run))
            .mapToLong(Revision::position)
            .findFirst()
            .orElse(Long.MAX_VALUE);
    return latest
        .scan(dataset, null)
        .map(
            entry ->
                entry.value().position() <= end
                    ? Optional.of(entry.value())
                    : displaced.get(TallyStep.key(dataset, run), entry.id()))
        .flatMap(kept -> kept.map(Latest::row).stream());
  }

  private List<Revision> waiting(String dataset) {
    return waiting.get("", dataset).map(Waiting::revisions).orElse(List.of());
  }
}
