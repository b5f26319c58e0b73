package dev.evalsync.ingest.hosted;

import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Notes;
import io.micrometer.core.instrument.Counter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * Runs the write-back in the service, between listing a source and publishing its rows. A person's
 * edit and the criteria written for it are thus one change, and the next poll finds nothing new.
 */
public final class WriteBackOnPoll implements UnaryOperator<HostedRowReader.Contents> {
  /** Under a rate limit a large dataset takes long. The rest is written at the next poll. */
  private static final Duration LONGEST_PASS = Duration.ofMinutes(2);

  private final HostedRowReader rows;
  private final HostedWriteBack writeBack;
  private final DatasetTopicReader<RowEvent> revisions;
  private final Alert alert;
  private final Counter written;

  /** For each row, the hashes of the notes that the service has seen on it. */
  private final Map<String, Set<String>> seenNotes = new HashMap<>();

  /** {@code rule} takes a row and the hashes of its earlier notes. */
  public WriteBackOnPoll(
      HostedRowReader rows,
      BiFunction<Example, Set<String>, Example> rule,
      DatasetTopicReader<RowEvent> revisions,
      Alert alert,
      Counter written) {
    this.rows = rows;
    this.writeBack =
        new HostedWriteBack(
            rows, row -> rule.apply(row, seenNotes.getOrDefault(row.id(), Set.of())));
    this.revisions = revisions;
    this.alert = alert;
    this.written = written;
  }

  @Override
  public HostedRowReader.Contents apply(HostedRowReader.Contents listed) {
    if (listed.dataset().examples().stream().anyMatch(row -> row.unexplainedCopy().isPresent())) {
      revisions.catchUp(this::rememberNote);
    }
    long deadline = System.nanoTime() + LONGEST_PASS.toNanos();
    HostedWriteBack.Result result =
        writeBack.run(listed, false, count -> System.nanoTime() - deadline < 0);
    written.increment(result.written().size());
    List<String> problems = new ArrayList<>();
    result.failure().map(Throwable::getMessage).ifPresent(problems::add);
    result.refused().forEach((id, why) -> problems.add("Row " + id + ": " + why));
    alert.show("Write-back to " + rows.hosted().name() + " is incomplete. ", problems);
    return result.items().equals(listed.items()) ? listed : rows.read(result.items());
  }

  private void rememberNote(RowEvent event) {
    if (event instanceof RowEvent.RowSynced synced) {
      Example row = synced.example();
      row.note()
          .map(Notes::hash)
          .ifPresent(seenNotes.computeIfAbsent(row.id(), id -> new HashSet<>())::add);
    }
  }
}
