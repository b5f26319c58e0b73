package dev.evalsync.ingest.git.writeback;

import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Reads from Kafka what is pending for a dataset, and closes each edit once the dataset has it. */
public final class PendingReader implements Supplier<Pending> {
  private final DatasetTopicReader<RowEvent> examples;
  private final DatasetTopicReader<EditEvent> editEvents;
  private final Consumer<List<EditEvent>> publish;
  private final Map<String, Example> rows = new LinkedHashMap<>();
  private final Map<String, EditEvent.Made> edits = new LinkedHashMap<>();
  private final List<EditEvent> merged = new ArrayList<>();

  /** {@code publish} returns once Kafka has the events. */
  public PendingReader(
      DatasetTopicReader<RowEvent> examples,
      DatasetTopicReader<EditEvent> editEvents,
      Consumer<List<EditEvent>> publish) {
    this.examples = examples;
    this.editEvents = editEvents;
    this.publish = publish;
  }

  /** Catches up with the topics first. It is not thread-safe. */
  @Override
  public Pending get() {
    editEvents.catchUp(this::noteEdit);
    examples.catchUp(this::noteRow);
    if (!merged.isEmpty()) {
      publish.accept(List.copyOf(merged));
      merged.clear();
    }
    return new Pending(List.copyOf(rows.values()), List.copyOf(edits.values()));
  }

  private void noteEdit(EditEvent event) {
    if (event instanceof EditEvent.Made made) {
      edits.compute(made.id(), (id, open) -> made.proposed() ? made : open);
    } else {
      edits.computeIfPresent(
          event.id(), (id, open) -> open.key().equals(event.key()) ? null : open);
    }
  }

  private void noteRow(RowEvent event) {
    if (event instanceof RowEvent.RowSynced row) {
      String id = row.example().id();
      if (row.origin().source() == Source.SLACK) {
        rows.put(id, row.example());
      } else {
        rows.remove(id);
      }
      // Left open, a merged edit would be proposed again if someone reverted it.
      EditEvent.Made open = edits.get(id);
      if (open != null && row.revision() > open.revision() && open.edit().isIn(row.example())) {
        edits.remove(id);
        merged.add(new EditEvent.Closed(row.dataset(), id, open.key()));
      }
    } else if (event instanceof RowEvent.RowRemoved removed) {
      rows.remove(removed.id());
    }
  }
}
