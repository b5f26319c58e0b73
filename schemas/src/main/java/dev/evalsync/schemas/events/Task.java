package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.schemas.runs.TestedVersion;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One row to answer and score.
 *
 * @param position the place in the dataset's log; of two results for a row, the later place wins
 * @param requestedAt when the change or the request behind it arrived
 * @param example the row, without its note
 * @param last the row's latest results
 * @param baseline its results in the baseline run, if it has not changed since. This only decides
 *     on extra tries: the verdict goes by the baseline that holds when the run ends
 * @param follows the id of the row before it in its source
 * @param version the commit under test
 * @param stop why its run ended before the task went out. A worker may read the task before it
 *     hears of that
 */
@JsonTypeName("task")
public record Task(
    String dataset,
    String run,
    long position,
    long revision,
    Instant requestedAt,
    Example example,
    SyncState state,
    int repetitions,
    @Nullable Counts last,
    @Nullable Counts baseline,
    @Nullable String follows,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable TestedVersion version,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Stop stop)
    implements Event {
  public Task {
    if (repetitions < 1 || repetitions > Run.MAX_REPETITIONS) {
      throw new IllegalArgumentException("repetitions is out of range: " + repetitions);
    }
  }

  public Task stoppedBy(Stop why) {
    return new Task(
        dataset,
        run,
        position,
        revision,
        requestedAt,
        example,
        state,
        repetitions,
        last,
        baseline,
        follows,
        version,
        why);
  }

  public boolean isPreview() {
    return version != null && version.branch() != null;
  }

  @Override
  public String subject() {
    return "row/" + example.id();
  }
}
