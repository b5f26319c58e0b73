package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Source;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is remembered of a Slack thread. The last event for each subject holds. */
public sealed interface ThreadEvent extends Event {
  /** The id of the thread's row. */
  String id();

  /**
   * One incident of a thread.
   *
   * @param ts the thread's first message; none if the slash command's form began it
   * @param formSaw the thread's last message when the form was last sent; labelled lines up to it
   *     no longer count
   * @param requests the latest requests that were dealt with
   * @param progress absent from what release 1.0 stored
   */
  @JsonTypeName("thread_filed")
  record Filed(
      String dataset,
      String id,
      String channel,
      @Nullable String ts,
      @Nullable String permalink,
      Incident.Report report,
      @Nullable String formSaw,
      List<String> requests,
      @Nullable Progress progress)
      implements ThreadEvent {
    /** Whether it is a row. */
    public enum State {
      DRAFT,
      ROW,
      DISCARDED
    }

    /**
     * How far the incident has come, and which messages it was read from.
     *
     * @param reporter who last asked for it
     * @param answerTs the bad answer, if that is a message of the thread
     */
    public record Progress(
        State state, String reporter, @Nullable String answerTs, List<Incident.Mark> marks) {}

    public State state() {
      if (progress != null) {
        return progress.state();
      }
      return report.question().isBlank() ? State.DRAFT : State.ROW;
    }

    public @Nullable String answerTs() {
      return progress == null ? null : progress.answerTs();
    }

    public List<Incident.Mark> marks() {
      return progress == null ? List.of() : progress.marks();
    }

    public Filed with(Incident.Report next, @Nullable String nextFormSaw, Progress nextProgress) {
      return new Filed(
          dataset, id, channel, ts, permalink, next, nextFormSaw, requests, nextProgress);
    }

    public Filed with(@Nullable String link, List<String> handled) {
      return new Filed(dataset, id, channel, ts, link, report, formSaw, handled, progress);
    }

    @Override
    public String subject() {
      return "filed/" + id;
    }
  }

  /** Who holds the thread's row at this revision; nobody if it was deleted. */
  @JsonTypeName("thread_row_owned")
  record Owned(String dataset, String id, long revision, @Nullable Source owner)
      implements ThreadEvent {
    @Override
    public String subject() {
      return "owned/" + id;
    }
  }

  /** Whether the thread's row passes, since this place in the dataset's log. */
  @JsonTypeName("thread_row_standing")
  record Standing(
      String dataset,
      String id,
      long position,
      String fingerprint,
      boolean passing,
      @Nullable Told told)
      implements ThreadEvent {
    /**
     * The news that the thread has had.
     *
     * @param last the key of the latest message with news
     * @param passing what that message said when it was posted
     */
    public record Told(String last, boolean passing, Instant fixedAt, Instant regressedAt) {}

    @Override
    public String subject() {
      return "standing/" + id;
    }
  }

  /**
   * A message to the thread. There is at most one for each {@code about}, so nothing is posted
   * twice.
   *
   * @param text in Slack's markup
   * @param postedTs the message's own id, once it is sent
   * @param buttons shown beneath the text
   * @param replaces the {@code about} of an earlier reply that this one edits
   * @param reporter who gets it as a direct message if the channel is closed to the app
   */
  @JsonTypeName("thread_reply")
  record Reply(
      String dataset,
      String id,
      String about,
      String channel,
      @Nullable String threadTs,
      String text,
      Delivery delivery,
      @Nullable String postedTs,
      @Nullable List<Button> buttons,
      @Nullable String replaces,
      @Nullable String reporter)
      implements ThreadEvent {
    /** {@code action} says what it does, and Slack sends {@code value} back when it is pressed. */
    public record Button(String label, String action, String value) {}

    /** How far a reply has come. One that is being sent may or may not have arrived. */
    public enum Delivery {
      DUE,
      SENDING,
      SENT,
      REFUSED
    }

    public Reply with(Delivery next, @Nullable String ts) {
      return new Reply(
          dataset, id, about, channel, threadTs, text, next, ts, buttons, replaces, reporter);
    }

    @Override
    public String subject() {
      return "reply/" + id + "/" + about;
    }
  }

  /** What the alerts channel knows of a dataset, as of the run that finished at {@code at}. */
  @JsonTypeName("thread_gate_standing")
  record GateStanding(String dataset, String id, Instant at, boolean red, boolean skipping)
      implements ThreadEvent {
    @Override
    public String subject() {
      return "gate/" + id;
    }
  }
}
