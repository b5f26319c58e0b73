package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Work for Slack intake: a report, or news of a row that a report made. Any of them can repeat. */
public sealed interface Incident extends Event {
  /** How a person reported it. */
  enum Trigger {
    REACTION,
    MENTION,
    FORM,
    /** A button that settles how the thread is read. */
    PICK,
    /** The button that removes a row or a draft. */
    DISCARD
  }

  /** A chat message from before the question, with the role {@code user} or {@code assistant}. */
  record Turn(String role, String content) {}

  /** A message of the thread that has a part in an incident. */
  record Mark(String ts, Use use) {
    /** What is known of the message. */
    public enum Use {
      /** It was reacted to, or written for evalsync. */
      POINTED,
      /** A person confirmed it as the bad answer. */
      ANSWER,
      /** It is the note. */
      NOTE,
      /** It goes on with the note. */
      MORE_NOTE,
      /** A person said that no message corrects this answer. */
      NO_NOTE,
      /** Its text belongs to the question. */
      QUESTION,
      /** A person said that this answer's question needs none of its files. */
      TEXT_ONLY
    }
  }

  /**
   * What a button or a form is about.
   *
   * @param id the incident, if it has one yet
   * @param answerTs the bad answer
   * @param withoutEarlier whether the turns before the question are to be left out
   */
  record Choice(
      @Nullable String id, @Nullable String answerTs, List<Mark> marks, boolean withoutEarlier) {
    public static final Choice NONE = new Choice(null, null, List.of(), false);

    public static Choice of(String id) {
      return new Choice(id, null, List.of(), false);
    }
  }

  /**
   * What is known of an incident, already masked. A part that is not known is empty.
   *
   * @param note what should have happened
   * @param trace the id of the failing trace, or a link to it
   * @param earlier the turns before the question, if there were any
   * @param keepsContacts true if the reporter asked not to mask addresses and phone numbers
   */
  record Report(
      String question,
      String answer,
      String note,
      String failureMode,
      String trace,
      @Nullable List<Turn> earlier,
      @Nullable Boolean keepsContacts) {
    public static final Report EMPTY = new Report("", "", "", "", "");

    /** Absent parts have one form, so that a report equals the one that release 1.0 stored. */
    public Report {
      earlier = earlier == null || earlier.isEmpty() ? null : List.copyOf(earlier);
      keepsContacts = Boolean.TRUE.equals(keepsContacts) ? true : null;
    }

    public Report(String question, String answer, String note, String failureMode, String trace) {
      this(question, answer, note, failureMode, trace, null, null);
    }

    public List<Turn> turns() {
      return earlier == null ? List.of() : earlier;
    }

    public Report withTurns(List<Turn> turns) {
      return new Report(question, answer, note, failureMode, trace, turns, keepsContacts);
    }

    /** This report, with its gaps filled from another. Earlier turns go with their question. */
    public Report or(Report other) {
      return new Report(
          question.isBlank() ? other.question : question,
          answer.isBlank() ? other.answer : answer,
          note.isBlank() ? other.note : note,
          failureMode.isBlank() ? other.failureMode : failureMode,
          trace.isBlank() ? other.trace : trace,
          question.isBlank() ? other.earlier : earlier,
          keepsContacts != null || other.keepsContacts != null);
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
      Instant at,
      @Nullable Choice choice)
      implements Incident {
    private static final String IN_DASHBOARD = " in the dashboard";

    /** The reporter for a person who has no id in Slack. */
    public static String fromDashboard(@Nullable String name) {
      return Objects.requireNonNullElse(name, "someone") + IN_DASHBOARD;
    }

    /** Whether Slack knows this reporter, and so can mention them or write to them. */
    public static boolean isInSlack(String reporter) {
      return !reporter.endsWith(IN_DASHBOARD);
    }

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

  /**
   * A run of any dataset has its verdict, which the alerts channel may have to hear of.
   *
   * @param of the run's dataset; {@code dataset} is the one that Slack files to
   * @param whole whether the verdict is about all rows
   */
  @JsonTypeName("incident_run_judged")
  record RunJudged(
      String dataset, String of, String run, Instant at, boolean whole, Verdict verdict)
      implements Incident {
    @Override
    public String subject() {
      return "run/" + run;
    }
  }
}
