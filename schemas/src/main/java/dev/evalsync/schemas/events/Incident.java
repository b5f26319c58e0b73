package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Work for Slack intake: a report, or news of a row that a report made. Any of them can repeat. */
public sealed interface Incident extends Event {
  /** How a person reported it. */
  enum Trigger {
    REACTION,
    MENTION,
    FORM
  }

  /**
   * What is known of an incident, already masked. A part that is not known is empty.
   *
   * @param note what should have happened
   * @param trace the id of the failing trace, or a link to it
   */
  record Report(String question, String answer, String note, String failureMode, String trace) {
    public static final Report EMPTY = new Report("", "", "", "", "");

    /** This report, with its gaps filled from another. */
    public Report or(Report other) {
      return new Report(
          question.isBlank() ? other.question : question,
          answer.isBlank() ? other.answer : answer,
          note.isBlank() ? other.note : note,
          failureMode.isBlank() ? other.failureMode : failureMode,
          trace.isBlank() ? other.trace : trace);
    }
  }

  /**
   * Somebody asked for a thread to be filed.
   *
   * @param request Slack's id of the event, or the id of the form
   * @param ts the message that they pointed at; none for a form that the slash command opened
   * @param threadTs the first message of its thread, if Slack said
   * @param text the text of a mention
   * @param form what they wrote in the form
   */
  @JsonTypeName("incident_reported")
  record Reported(
      String dataset,
      String request,
      Trigger trigger,
      String channel,
      @Nullable String ts,
      @Nullable String threadTs,
      String reporter,
      String text,
      Report form,
      Instant at)
      implements Incident {
    @Override
    public String subject() {
      return "request/" + request;
    }
  }

  /**
   * A thread's row has new results.
   *
   * @param position the place in the dataset's log, by which a repeat is known
   */
  @JsonTypeName("incident_row_judged")
  record RowJudged(
      String dataset, String id, String run, long position, String fingerprint, Counts results)
      implements Incident {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }

  /**
   * A thread's row has a new revision.
   *
   * @param owner the source that holds it now; none if it was deleted
   */
  @JsonTypeName("incident_row_changed")
  record RowChanged(String dataset, String id, long revision, @Nullable Source owner)
      implements Incident {
    @Override
    public String subject() {
      return "row/" + id;
    }
  }
}
