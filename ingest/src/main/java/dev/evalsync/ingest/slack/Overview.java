package dev.evalsync.ingest.slack;

import dev.evalsync.ingest.Links;
import dev.evalsync.ingest.Tail;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.Topic;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The dataset's state, for the slash command. It comes from the topics, since the dashboard may be
 * another process, and nothing is read until somebody asks.
 */
final class Overview implements AutoCloseable {
  private final String dataset;
  private final Links links;
  private final Tail<RowEvent> examples;
  private final Tail<RunEvent> results;
  private final Map<String, SyncState> rows = new HashMap<>();
  private final Map<String, Counts> latest = new HashMap<>();

  Overview(Cluster cluster, String dataset, Links links) {
    this.dataset = dataset;
    this.links = links;
    this.examples = new Tail<>(cluster, Topic.EXAMPLES, dataset, RowEvent.class);
    this.results = new Tail<>(cluster, Topic.RESULTS, dataset, RunEvent.class);
  }

  synchronized String text() {
    examples.catchUp(
        event -> {
          if (event instanceof RowSynced synced) {
            rows.put(synced.example().id(), synced.state());
          } else if (event instanceof RowRemoved removed) {
            rows.remove(removed.id());
          }
        });
    results.catchUp(
        event -> {
          if (event instanceof RowScored scored && !scored.superseded()) {
            latest.put(scored.row().id(), scored.row().counts());
          } else if (event instanceof RowRemoved removed) {
            latest.remove(removed.id());
          }
        });
    Counts all = latest.values().stream().reduce(Counts.NONE, Counts::plus);
    return "%s has %s: %d from Slack, %d with drifted criteria.\n%s"
        .formatted(
            link(),
            Texts.count(rows.size(), "row"),
            rows.keySet().stream().filter(RowIds::mayBeOurs).count(),
            rows.values().stream().filter(SyncState::drifted).count(),
            all.total() == 0
                ? "Nothing has been judged yet."
                : Stream.of(Outcome.values())
                    .map(outcome -> Texts.percent(all.rate(outcome)) + " " + outcome.label())
                    .collect(Collectors.joining(", ", "Latest results: ", ".")));
  }

  String link() {
    return Mrkdwn.link(links.dataset(dataset), dataset);
  }

  @Override
  public void close() {
    examples.close();
    results.close();
  }
}
