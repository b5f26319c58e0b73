package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;

/** The system under test. It is given the inputs and nothing else of the row. */
public interface Target {
  /**
   * Answers once, or throws {@link CallFailedException}. Many threads call this.
   *
   * @param repetition counts from 0
   * @return nothing when there is no answer for this row
   */
  Optional<Answer> answer(String id, ObjectNode inputs, int repetition);
}
