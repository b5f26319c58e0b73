package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.RowEdit;
import dev.evalsync.schemas.runs.RunRequest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An entry in a dataset's one ordered log. */
public sealed interface Change extends Event
    permits Change.RowPut,
        Change.RowEdited,
        Change.RowDeleted,
        Change.CommitRead,
        Change.BatchEnded,
        Preview.Started,
        Preview.Row,
        Preview.Ended,
        Preview.Dropped,
        Change.RunRequested,
        RowEvent.RemovalsConfirmed,
        Control.RunStopped,
        Baseline {

  /**
   * The changes of one push or request.
   *
   * @param run the id of the run that scores them
   * @param fullRun whether that run covers every row, in place of only the changed ones
   */
  record Batch(String run, boolean fullRun) {}

  /**
   * A row as its source has it.
   *
   * @param earlierNotes hashes of notes that the row had before, as far as the source knows
   * @param follows the id of the row before it in the source, or {@link #FIRST}; absent for a row
   *     of the API or Slack. Unlike an index, this changes for only one other row when a row is
   *     added
   */
  @JsonTypeName("row_put")
  record RowPut(
      String dataset,
      Origin origin,
      Batch batch,
      Example example,
      List<String> earlierNotes,
      @Nullable String follows)
      implements Change {
    public static final String FIRST = "";

    @Override
    public String subject() {
      return "row/" + example.id();
    }
  }

  /** A person's edit of a row that the API or Slack added. The row keeps its owner. */
  @JsonTypeName("row_edited")
  record RowEdited(String dataset, Origin origin, Batch batch, String id, RowEdit edit)
      implements Change {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /** The source no longer has this row. */
  @JsonTypeName("row_deleted")
  record RowDeleted(String dataset, Origin origin, String id) implements Change {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /** The batch that follows, and all that is scored after it, is about this commit. */
  @JsonTypeName("commit_read")
  record CommitRead(String dataset, Batch batch, PushedCommit commit) implements Change {
    @Override
    public String subject() {
      return "run/" + batch.run();
    }
  }

  /**
   * All changes of the batch precede this.
   *
   * @param warnings the reader's findings on the whole source, or on the rows of a request
   */
  @JsonTypeName("batch_ended")
  record BatchEnded(
      String dataset,
      Origin origin,
      Batch batch,
      @EmptyIfAbsent @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> warnings)
      implements Change {
    public BatchEnded(String dataset, Origin origin, Batch batch) {
      this(dataset, origin, batch, List.of());
    }

    @Override
    public String subject() {
      return "run/" + batch.run();
    }
  }

  /**
   * Asks for a run of exactly the rows that precede it, or of those that {@code request} selects.
   */
  @JsonTypeName("run_requested")
  record RunRequested(String dataset, Origin origin, String run, @Nullable RunRequest request)
      implements Change {
    public RunRequested(String dataset, Origin origin, String run) {
      this(dataset, origin, run, null);
    }

    @Override
    public String subject() {
      return "run/" + run;
    }
  }
}
