package dev.evalsync.ingest.slack.reading;

import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Report;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a thread says about one incident. Nothing in it is masked yet.
 *
 * @param report the likeliest reading
 * @param given the parts of it that a person labelled or chose
 * @param marks the messages that it was read from, by which it is read again
 * @param doubt what a person must settle before it is a row
 * @param candidates the ways to settle it, the likeliest first
 */
public record Reading(
    Report report,
    Report given,
    @Nullable String answerTs,
    List<Mark> marks,
    @Nullable Doubt doubt,
    List<Candidate> candidates) {
  /** Why a reading is not sure. */
  public enum Doubt {
    NO_QUESTION,
    WHICH_ANSWER,
    WHICH_NOTE,
    UNREAD_FILE
  }

  /**
   * An exchange that may hold the bad answer, or with no question, messages that may be the note.
   */
  public record Candidate(String answerTs, List<Mark> marks, String question, String text) {}
}
