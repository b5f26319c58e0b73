package dev.evalsync.judge.graders;

import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.json.EmptyIfAbsent;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.List;

/** What a grader made of an answer. */
@PublicApi
public sealed interface Grade {
  /**
   * A score from 0 to 1, and why.
   *
   * @param warnings what a reader of the score must know. A report counts the rows that share one,
   *     so it should not name its row
   */
  record Scored(double score, String reason, @EmptyIfAbsent List<String> warnings)
      implements Grade {
    public Scored(double score, String reason) {
      this(score, reason, List.of());
    }
  }

  /** The grader could not tell, and does not guess. */
  record Skipped(SkipCause cause) implements Grade {}
}
