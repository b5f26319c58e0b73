package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Origin;
import java.time.Instant;

/** What an operator should know about a dataset. The last event for each subject holds. */
public sealed interface StatusEvent extends Event {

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
   * @param about {@code source}, {@code judge}, or {@code refused/ID}
   */
  @JsonTypeName("problem_raised")
  record ProblemRaised(String dataset, String about, String message, Instant at)
      implements StatusEvent {
    @Override
    public String subject() {
      return "problem/" + about;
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
