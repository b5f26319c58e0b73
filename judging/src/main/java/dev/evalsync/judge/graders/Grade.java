package dev.evalsync.judge.graders;

import dev.evalsync.schemas.PublicApi;
import dev.evalsync.schemas.rows.SkipCause;

/** What a grader made of an answer. */
@PublicApi
public sealed interface Grade {
  /** A score from 0 to 1, and why. */
  record Scored(double score, String reason) implements Grade {}

  /** The grader could not tell, and does not guess. */
  record Skipped(SkipCause cause) implements Grade {}
}
