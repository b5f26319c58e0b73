package dev.evalsync.ingest.slack.replies;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Incident;
import dev.evalsync.schemas.events.Incident.RowChanged;
import dev.evalsync.schemas.events.Incident.RowJudged;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.events.ThreadEvent.Owned;
import dev.evalsync.schemas.events.ThreadEvent.Standing;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.topics.Topic;
import java.util.Optional;

/** Follows the results of rows from Slack, and replies once on a fix and once on a regression. */
public record RowNotifier(String dataset, ThreadStore threads, ReplyTexts texts) {
  private static final String PASSES = "passes";
  private static final String FIXED = "fixed";
  private static final String REGRESSED = "regressed";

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
        || before.filter(standing -> standing.position() >= judged.position()).isPresent()) {
      return;
    }
    Counts results = judged.results();
    boolean passes = results.passed() == results.total();
    boolean fails = results.failed() > 0 && results.passed() == 0;
    boolean passed = before.filter(Standing::passing).isPresent();
    boolean sameRow =
        before.filter(standing -> standing.fingerprint().equals(judged.fingerprint())).isPresent();
    if (sameRow && (passed ? !fails : !passes)) {
      return;
    }
    if (passes && before.isEmpty()) {
      threads.replyOnce(thread, PASSES, texts.passesAtOnce(id, judged.run(), results));
    } else if (passes && !passed && threads.reply(id, REGRESSED).isEmpty()) {
      threads.replyOnce(thread, FIXED, texts.fixed(id, judged.run(), results));
    } else if (passed && sameRow) {
      threads.replyOnce(thread, REGRESSED, texts.regressed(id, judged.run(), results));
    }
    threads.write(new Standing(dataset, id, judged.position(), judged.fingerprint(), passes));
  }
}
