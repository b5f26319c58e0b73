package dev.evalsync.worker;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.events.Control;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Stop;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ControlsTest {
  private final Controls controls = new Controls("me");

  private static Task task(String run, long position) {
    Example row = new Example("a", Json.object(), Json.object(), Json.object(), List.of());
    return new Task(
        "d",
        run,
        position,
        1,
        Instant.EPOCH,
        row,
        SyncState.NO_NOTE,
        1,
        null,
        null,
        null,
        null,
        null);
  }

  @Test
  void aRowThatReturnsIsScoredAgain() {
    controls.apply(new Control.RowStopped("d", "a", 5));

    assertThat(controls.stopOf(task("before", 4))).contains(Stop.ROW_DELETED);
    assertThat(controls.stopOf(task("after", 6))).isEmpty();
  }

  @Test
  void aDatasetIsParkedEvenWhenItWasTheLastOneListed() {
    controls.apply(new Control.Listed("d"));
    ParkedTasks parked = new ParkedTasks(new KnownDatasets(List.of()), controls);

    assertThat(parked.isParked("d")).isTrue();
    assertThat(parked.isParked("never-listed")).isFalse();
  }

  @Test
  void aTaskThatWentOutStoppedNeedsNoControl() {
    Stop stop = new Stop(Stop.NOT_DEPLOYED, "Never deployed.");

    assertThat(controls.stopOf(task("r", 1).stoppedBy(stop))).contains(stop);
  }
}
