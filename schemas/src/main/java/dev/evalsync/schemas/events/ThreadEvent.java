package dev.evalsync.schemas.events;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonTypeName;
import dev.evalsync.schemas.rows.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is remembered of a Slack thread. The last event for each subject holds. */
public sealed interface ThreadEvent extends Event {
  /** The id of the thread's row. */
  String id();

  /**
   * What a thread has reported. With no question, it is a draft.
   *
   * @param ts the thread's first message; none if the slash command's form began it
   * @param formSaw the thread's last message when the form was last sent; labelled lines up to it
   *     no longer count
   * @param requests the latest requests that were dealt with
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
      List<String> requests)
      implements ThreadEvent {
    @JsonIgnore
    public boolean isDraft() {
      return report.question().isBlank();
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
  record Standing(String dataset, String id, long position, String fingerprint, boolean passing)
      implements ThreadEvent {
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
      @Nullable String postedTs)
      implements ThreadEvent {
    /** How far a reply has come. One that is being sent may or may not have arrived. */
    public enum Delivery {
      DUE,
      SENDING,
      SENT,
      REFUSED
    }

    public Reply with(Delivery next, @Nullable String ts) {
      return new Reply(dataset, id, about, channel, threadTs, text, next, ts);
    }

    @Override
    public String subject() {
      return "reply/" + id + "/" + about;
    }
  }
}
