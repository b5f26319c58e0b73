package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.runs.TestedVersion;
import java.util.Optional;

/** The system under test. It is given the inputs and nothing else of the row. */
public interface Target extends AutoCloseable {
  /** The environment variable that tells a process the commit under test. */
  String REVISION = "EVALSYNC_REVISION";

  /**
   * One request for an answer.
   *
   * @param repetition counts from 0
   */
  record Request(
      String id,
      ObjectNode inputs,
      int repetition,
      AnswerShape shape,
      Optional<TestedVersion> version) {
    public Request(String id, ObjectNode inputs, int repetition, AnswerShape shape) {
      this(id, inputs, repetition, shape, Optional.empty());
    }

    /** The commit under test, or the empty text if there is none. */
    String commit() {
      return version.map(TestedVersion::commit).orElse("");
    }
  }

  /**
   * Answers once, or throws {@link CallFailedException}. Many threads call this.
   *
   * @return nothing when there is no answer for this row
   */
  Optional<Reply> answer(Request request);

  /**
   * Whether it makes its answers now. Stored ones can't go on with a conversation, and have no
   * outages.
   */
  default boolean isLive() {
    return true;
  }

  /** The most answers that it holds for one row; 0 if it makes them when asked. */
  default int storedAnswers() {
    return 0;
  }

  /** Ends any process that it started. */
  @Override
  default void close() {}
}
