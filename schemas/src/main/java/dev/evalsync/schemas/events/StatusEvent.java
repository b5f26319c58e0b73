package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Origin;
import java.time.Instant;
import java.util.List;

/** What an operator should know about a dataset. The last event for each subject holds. */
public sealed interface StatusEvent extends Event
    permits StatusEvent.SourceRead,
        StatusEvent.ProblemRaised,
        StatusEvent.Calibrated,
        StatusEvent.RowPlaces,
        StatusEvent.ProblemCleared,
        StatusEvent.StatusPosted,
        Preview.Summary,
        Preview.Dropped {

  /** The source was read whole, at this revision. */
  @JsonTypeName("source_read")
  record SourceRead(String dataset, Origin origin) implements StatusEvent {
    @Override
    public String subject() {
      return "source";
    }
  }

  /**
   * Something needs a person.
   *
   * @param about a word such as {@code source} or {@code judge}, or a word and a name, as in {@code
   *     refused/ID}
   */
  @JsonTypeName("problem_raised")
  record ProblemRaised(String dataset, String about, String message, Instant at)
      implements StatusEvent {
    @Override
    public String subject() {
      return "problem/" + about;
    }
  }

  /**
   * The judge was tried on the labelled answers.
   *
   * @param agreement the share of rows where it agreed with the label
   */
  @JsonTypeName("calibrated")
  record Calibrated(
      String dataset, Instant at, String judge, long rows, double agreement, double kappa)
      implements StatusEvent {
    @Override
    public String subject() {
      return "calibration";
    }
  }

  /**
   * Where a part of the source's rows stand. A line that is added moves all those below it, so this
   * is not part of the rows, whose revisions would all change.
   */
  @JsonTypeName("row_places")
  record RowPlaces(String dataset, int part, List<InFile> files) implements StatusEvent {
    /** Rows of one file: the {@link #key} of each, and its line at the same index. */
    public record InFile(String file, List<String> keys, List<Integer> lines) {}

    public static final int PARTS = 64;

    /** A hash, which is shorter than most ids. */
    public static String key(String id) {
      return Hashes.sha256(id).substring(0, 12);
    }

    public static int partOf(String key) {
      return Math.floorMod(key.hashCode(), PARTS);
    }

    @Override
    public String subject() {
      return "places/" + part;
    }
  }

  /** The git host has the commit status of this run, and of all that finished before {@code at}. */
  @JsonTypeName("status_posted")
  record StatusPosted(String dataset, String run, Instant at) implements StatusEvent {
    @Override
    public String subject() {
      return "status-posted";
    }
  }

  /** A problem is over. */
  @JsonTypeName("problem_cleared")
  record ProblemCleared(String dataset, String about) implements StatusEvent {
    @Override
    public String subject() {
      return "problem/" + about;
    }
  }
}
