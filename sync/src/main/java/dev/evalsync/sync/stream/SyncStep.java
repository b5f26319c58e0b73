package dev.evalsync.sync.stream;

import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.Change.BatchEnded;
import dev.evalsync.schemas.events.Change.RowDeleted;
import dev.evalsync.schemas.events.Change.RowEdited;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.sync.Synced;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.StateTable;
import dev.evalsync.topics.Step;
import dev.evalsync.topics.StepTopology;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.streams.Topology;

/** Folds a dataset's log into its rows, and decides what has to be judged. */
public final class SyncStep implements Step {
  private final Context context;
  private final LogPositions positions;
  private final Baselines baselines;
  private final Runs runs;
  private final StoredRows rows;

  private SyncStep(
      Context context, Function<String, DatasetPolicy> policies, MeterRegistry metrics) {
    StateTable<StoredRow> table = context.table("rows", StoredRow.class);
    this.context = context;
    this.positions = new LogPositions(context);
    this.baselines = new Baselines(context);
    this.runs = new Runs(context, policies, table, positions, baselines);
    this.rows = new StoredRows(context, policies, metrics, table, positions, runs);
  }

  /** The topology, given each dataset's policy by its name. */
  public static Topology topology(
      Cluster cluster,
      Function<String, DatasetPolicy> policies,
      MeterRegistry metrics,
      DeadLetters deadLetters) {
    return StepTopology.of(
        cluster,
        Map.of(Topic.CHANGES, Change.class, Topic.RESULTS, RunEvent.class),
        Set.of(
            Topic.EXAMPLES,
            Topic.TASKS,
            Topic.URGENT_TASKS,
            Topic.SCORES,
            Topic.STATUS,
            Topic.CONTROLS),
        context -> new SyncStep(context, policies, metrics),
        deadLetters);
  }

  @Override
  public void handle(Event event) {
    if (event instanceof RowPut put) {
      rows.put(put);
    } else if (event instanceof RowEdited edited) {
      rows.edit(edited);
    } else if (event instanceof RowDeleted deleted) {
      rows.delete(deleted);
    } else if (event instanceof BatchEnded ended) {
      runs.end(ended);
    } else if (event instanceof RunRequested request) {
      if (positions.isNewRequest(request)) {
        runs.start(request);
      }
    } else if (event instanceof RowEvent.RemovalsConfirmed) {
      context.send(Topic.EXAMPLES, event);
    } else if (event instanceof Baseline baseline) {
      baselines.apply(baseline);
    } else if (event instanceof Change.CommitRead read) {
      runs.begin(read);
    } else if (event instanceof Preview preview) {
      runs.preview(preview);
    } else if (event instanceof RowScored scored && !scored.superseded()) {
      runs.remember(scored);
    } else if (event instanceof RunEvent.RunFinished finished) {
      runs.finished(finished);
    } else if (event instanceof Control.RunStopped stopped) {
      runs.stop(stopped);
    }
  }

  /** Starts a dataset's series at zero, so that the first action shows as an increase. */
  public static void declareMetrics(MeterRegistry metrics, String dataset) {
    Stream.of(Synced.Action.COPY_NOTE, Synced.Action.DEFAULT_FAILURE_MODE)
        .forEach(action -> StoredRows.actions(metrics, dataset, action.label()));
  }
}
