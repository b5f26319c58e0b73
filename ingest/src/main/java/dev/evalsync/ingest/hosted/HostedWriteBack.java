package dev.evalsync.ingest.hosted;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import io.micrometer.core.instrument.Counter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * The service's write-back. It comes between listing a source and publishing its rows, so a
 * person's edit and our answer to it are one change, and the next listing finds nothing new.
 */
public final class HostedWriteBack implements UnaryOperator<HostedRowReader.Contents> {
  /** Under a rate limit a large dataset takes long, and its rows should not wait for that. */
  private static final Duration LONGEST_PASS = Duration.ofMinutes(2);

  private final HostedRowReader rows;
  private final SeenNotes notes;
  private final WriteBack writeBack;
  private final Alert alert;
  private final Counter written;

  /** {@code rule} takes a row and the hashes of its earlier notes. */
  public HostedWriteBack(
      HostedRowReader rows,
      BiFunction<Example, Set<String>, Example> rule,
      SeenNotes notes,
      Alert alert,
      Counter written) {
    this.rows = rows;
    this.notes = notes;
    this.writeBack = new WriteBack(rows, row -> rule.apply(row, notes.of(row.id())));
    this.alert = alert;
    this.written = written;
  }

  @Override
  public HostedRowReader.Contents apply(HostedRowReader.Contents listed) {
    List<Example> examples = listed.dataset().examples();
    if (examples.stream().anyMatch(row -> row.unexplainedCopy().isPresent())) {
      notes.catchUp();
    }
    List<JsonNode> items = new ArrayList<>(listed.items());
    List<String> problems = new ArrayList<>();
    long deadline = System.nanoTime() + LONGEST_PASS.toNanos();
    for (int i = 0; i < items.size() && System.nanoTime() - deadline < 0; i++) {
      if (!writeBack.wanted(examples.get(i))) {
        continue;
      }
      try {
        // A row that can never be written should cost no call on each poll.
        writeBack.plan(items.get(i));
        Optional<WriteBack.Outcome> outcome = writeBack.write(items.get(i));
        if (outcome.isPresent()) {
          items.set(i, outcome.get().item());
          written.increment(outcome.get().written().isEmpty() ? 0 : 1);
        }
      } catch (RowRefusedException e) {
        problems.add("Row " + examples.get(i).id() + ": " + e.getMessage());
      } catch (CannotFinishException | InvalidInputException e) {
        problems.add(0, requireNonNull(e.getMessage()));
        break;
      }
    }
    if (problems.isEmpty()) {
      alert.clear();
    } else {
      alert.raise(
          "Write-back to " + rows.store().name() + " is incomplete. " + String.join(" ", problems));
    }
    return items.equals(listed.items()) ? listed : rows.read(items);
  }
}
