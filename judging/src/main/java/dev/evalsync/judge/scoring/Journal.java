package dev.evalsync.judge.scoring;

import dev.evalsync.judge.graders.Grade;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.schemas.rows.Example;
import java.util.Optional;
import java.util.function.Supplier;

/** Records a run's finished calls, so that a stopped run can resume. It is safe to share. */
public interface Journal {
  /** Remembers nothing. */
  Journal NONE = new Journal() {};

  /** The answer that the target gave before, or else the one that {@code call} gets. */
  default Optional<Reply> answer(Example row, int repetition, Supplier<Optional<Reply>> call) {
    return call.get();
  }

  /** The judge's earlier grade of that answer, or else the one that {@code call} gets. */
  default Grade grade(Example row, int repetition, Supplier<Grade> call) {
    return call.get();
  }
}
