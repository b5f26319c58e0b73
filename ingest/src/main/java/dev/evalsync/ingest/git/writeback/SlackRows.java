package dev.evalsync.ingest.git.writeback;

import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Source;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The rows of a dataset whose latest revision came from Slack, as Kafka has them now. */
public final class SlackRows implements Supplier<List<Example>> {
  private final DatasetTopicReader<RowEvent> examples;
  private final Map<String, Example> rows = new LinkedHashMap<>();

  public SlackRows(DatasetTopicReader<RowEvent> examples) {
    this.examples = examples;
  }

  /** Catches up with the topic first. It is not thread-safe. */
  @Override
  public List<Example> get() {
    examples.catchUp(this::apply);
    return List.copyOf(rows.values());
  }

  private void apply(RowEvent event) {
    if (event instanceof RowEvent.RowSynced row) {
      if (row.origin().source() == Source.SLACK) {
        rows.put(row.example().id(), row.example());
      } else {
        rows.remove(row.example().id());
      }
    } else if (event instanceof RowEvent.RowRemoved removed) {
      rows.remove(removed.id());
    }
  }
}
