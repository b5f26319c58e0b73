package dev.evalsync.ingest.slack.intake;

import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.ingest.slack.replies.SlackRowIds;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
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
 * Summarizes the dataset for the slash command. It reads the topics on demand, since the dashboard
 * may run in another process.
 */
public final class DatasetOverview implements AutoCloseable {
  private final String dataset;
  private final DashboardLinks links;
  private final DatasetTopicReader<RowEvent> examples;
  private final DatasetTopicReader<RunEvent> results;
  private final Map<String, SyncState> rows = new HashMap<>();
  private final Map<String, Counts> latest = new HashMap<>();

  public DatasetOverview(Cluster cluster, String dataset, DashboardLinks links) {
    this.dataset = dataset;
    this.links = links;
    this.examples = new DatasetTopicReader<>(cluster, Topic.EXAMPLES, dataset, RowEvent.class);
    this.results = new DatasetTopicReader<>(cluster, Topic.RESULTS, dataset, RunEvent.class);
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
            rows.keySet().stream().filter(SlackRowIds::isFromSlack).count(),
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
