package dev.evalsync.judge.graders;

import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.SkipCause;
import java.util.Optional;

/** The grader of a dataset whose checks say all that is asked, so that no judge reads its rows. */
public final class ChecksAlone implements Grader {
  public static final String NAME = "checks";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Optional<SkipCause> wouldSkip(Example row) {
    return Check.on(row).isEmpty() ? Optional.of(SkipCause.NO_CRITERIA) : Optional.empty();
  }

  /** The checks then fail what they must. */
  @Override
  public Grade grade(Example row, Answer answer) {
    return wouldSkip(row)
        .<Grade>map(Grade.Skipped::new)
        .orElse(new Grade.Scored(1, "Every check passed."));
  }
}
