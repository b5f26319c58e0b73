package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Verdict;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a branch would change. None of it enters the dataset. */
public sealed interface Preview extends Event {
  /**
   * A branch has a new tip. Its rows and its end follow in the same transaction.
   *
   * @param fullRun whether the branch changes the target, so that every row is run
   * @param warnings the reader's findings
   * @param unreadable why there are no rows
   */
  @JsonTypeName("preview_started")
  record Started(
      String dataset,
      Origin origin,
      String run,
      String branch,
      PushedCommit commit,
      boolean fullRun,
      List<String> warnings,
      @Nullable String unreadable)
      implements Preview, Change {
    @Override
    public String subject() {
      return "preview/" + branch;
    }
  }

  /** A row that the branch adds or changes or, with no {@code example}, removes. */
  @JsonTypeName("preview_row")
  record Row(
      String dataset, String run, String id, @Nullable Example example, List<String> earlierNotes)
      implements Preview, Change {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /** All rows of the preview precede this. */
  @JsonTypeName("preview_ended")
  record Ended(String dataset, String run) implements Preview, Change {
    @Override
    public String subject() {
      return "run/" + run;
    }
  }

  /** Tells the tally that the preview's commit holds this row, or has removed it. */
  @JsonTypeName("preview_touched")
  record Touched(String dataset, String run, String id, boolean removed)
      implements Preview, RunEvent {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /** The branch was deleted or merged. */
  @JsonTypeName("preview_dropped")
  record Dropped(String dataset, String branch) implements Preview, Change, RunEvent, StatusEvent {
    @Override
    public String subject() {
      return "preview/" + branch;
    }
  }

  /**
   * Where a branch's newest preview stands, with all that its comment says.
   *
   * @param verdict absent while it runs
   * @param failures the first of the rows that did not always pass, regressions before others
   * @param failed how many such rows there are
   */
  @JsonTypeName("preview_summary")
  record Summary(
      String dataset,
      String branch,
      Run run,
      @Nullable Verdict verdict,
      List<Failure> failures,
      long failed)
      implements Preview, StatusEvent {
    @Override
    public String subject() {
      return "preview/" + branch;
    }
  }

  /** A row that did not always pass, in plain and shortened text. */
  record Failure(
      String id,
      boolean regression,
      String outcomes,
      String question,
      String answer,
      String reason) {}
}
