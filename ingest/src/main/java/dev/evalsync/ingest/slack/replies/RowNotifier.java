package dev.evalsync.ingest.slack.replies;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Incident;
import dev.evalsync.schemas.events.Incident.RowChanged;
import dev.evalsync.schemas.events.Incident.RowJudged;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Filed.State;
import dev.evalsync.schemas.events.ThreadEvent.Owned;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.events.ThreadEvent.Standing;
import dev.evalsync.schemas.events.ThreadEvent.Standing.Told;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Follows the results of rows from Slack, and tells their threads of each fix and regression. */
public record RowNotifier(String dataset, ThreadStore threads, ReplyTexts texts, Clock clock) {
  private static final Duration QUIET = Duration.ofDays(1);

  /**
   * Forwards events about a Slack row to the incidents topic, so that one process handles
   * everything about a thread.
   */
  public void relay(Event event) {
    if (!event.dataset().equals(dataset)) {
      return;
    }
    if (event instanceof RowScored scored && !scored.superseded()) {
      RowResults row = scored.row();
      Counts results =
          row.extraTries().stream()
              .map(result -> Counts.of(result.outcome()))
              .reduce(row.counts(), Counts::plus);
      relay(
          row.id(),
          new RowJudged(
              dataset, row.id(), scored.run(), scored.position(), row.fingerprint(), results));
    } else if (event instanceof RowSynced synced) {
      String id = synced.example().id();
      relay(id, new RowChanged(dataset, id, synced.revision(), synced.origin().source()));
    } else if (event instanceof RowRemoved removed) {
      relay(removed.id(), new RowChanged(dataset, removed.id(), removed.revision(), null));
    }
  }

  private void relay(String id, Incident update) {
    if (SlackRowIds.isFromSlack(id)) {
      threads.send(Topic.INCIDENTS, update);
    }
  }

  public void changed(RowChanged change) {
    if (threads.owned(change.id()).map(Owned::revision).orElse(0L) < change.revision()) {
      threads.write(new Owned(dataset, change.id(), change.revision(), change.owner()));
    }
  }

  /**
   * A row passes when all its repetitions do. It has regressed when it is unchanged, fails at least
   * once and never passes. So a flaky row, an outage or a stricter note is no regression.
   */
  public void judged(RowJudged judged) {
    String id = judged.id();
    Optional<Standing> before = threads.standing(id);
    ThreadEvent.Filed thread = threads.filed(id).orElse(null);
    if (thread == null
        || thread.state() != State.ROW
        || before.filter(standing -> standing.position() >= judged.position()).isPresent()) {
      return;
    }
    Counts results = judged.results();
    boolean passes = results.passed() == results.total();
    boolean fails = results.failed() > 0 && results.passed() == 0;
    boolean passed = before.filter(Standing::passing).isPresent();
    boolean sameRow =
        before.filter(standing -> standing.fingerprint().equals(judged.fingerprint())).isPresent();
    boolean turned = !sameRow || (passed ? fails : passes);
    Told told = before.map(Standing::told).orElse(null);
    boolean news = turned && (passes ? !passed : passed && sameRow);
    // A change that only edited earlier news is posted once the day is over, if it still holds.
    boolean overdue =
        !turned
            && told != null
            && told.passing() != passed
            && (passed ? passes : fails)
            && !isQuiet(told, passed);
    if (news || overdue) {
      told = tell(thread, judged, before.isEmpty(), passes, told);
    }
    if (turned || overdue) {
      threads.write(
          new Standing(dataset, id, judged.position(), judged.fingerprint(), passes, told));
    }
  }

  /** Whether the thread has had this kind of news within a day. */
  private boolean isQuiet(Told told, boolean fixed) {
    return clock.instant().isBefore((fixed ? told.fixedAt() : told.regressedAt()).plus(QUIET));
  }

  /**
   * Posts the news, or adds it to the latest news, so that the thread's last word is never stale.
   */
  private Told tell(
      Filed thread, RowJudged judged, boolean first, boolean passes, @Nullable Told told) {
    String id = judged.id();
    String text = texts.regressed(id, judged.run(), judged.results());
    if (passes) {
      text =
          first
              ? texts.passesAtOnce(id, judged.run(), judged.results())
              : texts.fixed(id, judged.run(), judged.results());
    }
    String about = "news/" + judged.position();
    Instant now = clock.instant();
    if (told != null && isQuiet(told, passes)) {
      String earlier = threads.reply(id, told.last()).map(Reply::text).orElse("");
      threads.replyOnce(
          thread, about, ReplyMessage.of(earlier).and(ReplyTexts.since(now, text)), told.last());
      return told;
    }
    threads.replyOnce(thread, about, ReplyMessage.of(text));
    Instant fixedAt = told == null ? Instant.EPOCH : told.fixedAt();
    Instant regressedAt = told == null ? Instant.EPOCH : told.regressedAt();
    return new Told(about, passes, passes && !first ? now : fixedAt, passes ? regressedAt : now);
  }
}
