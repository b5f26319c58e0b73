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

/**
 * Follows the rows that threads made, and tells each thread once of a fix and once of a regression.
 */
public final class RowNotifier {
  private static final String PASSES = "passes";
  private static final String FIXED = "fixed";
  private static final String REGRESSED = "regressed";

  private final String dataset;
  private final ThreadStore ledger;
  private final ReplyTexts wording;

  public RowNotifier(String dataset, ThreadStore ledger, ReplyTexts wording) {
    this.dataset = dataset;
    this.ledger = ledger;
    this.wording = wording;
  }

  /**
   * Puts news of a Slack row into the queue of incidents, so that one process decides all about a
   * thread.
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

  private void relay(String id, Incident news) {
    if (SlackRowIds.mayBeOurs(id)) {
      ledger.send(Topic.INCIDENTS, news);
    }
  }

  public void changed(RowChanged change) {
    if (ledger.owned(change.id()).map(Owned::revision).orElse(0L) < change.revision()) {
      ledger.write(new Owned(dataset, change.id(), change.revision(), change.owner()));
    }
  }

  /**
   * A row passes when every try does, and regresses when it is unchanged, fails, and passes no try.
   * So neither a flaky row, an outage nor a sharper note is called a regression.
   */
  public void judged(RowJudged judged) {
    String id = judged.id();
    Optional<Standing> before = ledger.standing(id);
    ThreadEvent.Filed thread = ledger.filed(id).orElse(null);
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
      ledger.tellOnce(thread, PASSES, wording.passesAtOnce(id, judged.run(), results));
    } else if (passes && !passed && ledger.reply(id, REGRESSED).isEmpty()) {
      ledger.tellOnce(thread, FIXED, wording.fixed(id, judged.run(), results));
    } else if (passed && sameRow) {
      ledger.tellOnce(thread, REGRESSED, wording.regressed(id, judged.run(), results));
    }
    ledger.write(new Standing(dataset, id, judged.position(), judged.fingerprint(), passes));
  }
}
