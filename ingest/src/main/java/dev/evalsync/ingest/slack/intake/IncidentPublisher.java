package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Owned;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.topics.Topic;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Makes what a thread has filed known: as a row with its proof, or as a draft. */
public final class IncidentPublisher {
  private static final Duration TO_JUDGE = Duration.ofSeconds(45);
  private static final Pattern DISCARD = Pattern.compile("(?i)\\W*discard\\W*");

  private final ThreadStore ledger;
  private final ChangeLog log;
  private final IntakeDependencies neighbours;
  private final TimeLimitedCalls calls;
  private final ReplyTexts wording;

  public IncidentPublisher(
      ThreadStore ledger,
      ChangeLog log,
      IntakeDependencies neighbours,
      TimeLimitedCalls calls,
      ReplyTexts wording) {
    this.ledger = ledger;
    this.log = log;
    this.neighbours = neighbours;
    this.calls = calls;
    this.wording = wording;
  }

  /**
   * Publishes the row again without a word, unless it was deleted or another source has changed it.
   */
  void amend(Reported reported, Filed filed) {
    if (ledger.owned(filed.id()).map(owned -> owned.owner() == Source.SLACK).orElse(true)) {
      put(reported, row(filed));
    }
  }

  private void put(Reported reported, Example row) {
    log.put(
        reported.dataset(),
        new Origin(Source.SLACK, reported.ts(), reported.reporter(), reported.at()),
        List.of(row));
  }

  void keepDraft(Reported reported, Filed draft, String trouble) {
    if (DISCARD.matcher(reported.text()).matches()) {
      ledger.send(Topic.STATUS, new ProblemCleared(draft.dataset(), draftAbout(draft)));
      return;
    }
    ledger.send(
        Topic.STATUS,
        new ProblemRaised(
            draft.dataset(),
            draftAbout(draft),
            "An incident from Slack is a draft until its thread gives the question: "
                + draft.permalink()
                + trouble,
            reported.at()));
    ledger.tellOnce(draft, "draft", wording.draft());
  }

  void publish(Reported reported, Filed before, Filed after) {
    String id = after.id();
    Optional<Owned> owned = ledger.owned(id);
    boolean changed = !after.report().equals(before.report());
    boolean deleted = owned.isPresent() && owned.get().owner() == null;
    String version = Hashes.sha256(after.report().toString()).substring(0, 12);
    Optional<Source> holder = owned.map(Owned::owner).filter(Source::configured);
    if (holder.isPresent()) {
      if (changed) {
        ledger.tellOnce(after, "held/" + version, wording.held(id, holder.get()));
      }
      return;
    }
    Example row = row(after);
    boolean wasRow = !before.isDraft();
    if (changed || deleted) {
      put(reported, row);
    }
    if (!wasRow && !before.requests().isEmpty()) {
      ledger.send(Topic.STATUS, new ProblemCleared(after.dataset(), draftAbout(after)));
    }
    if (ledger.reply(id, "filed/" + version).isEmpty()) {
      Optional<Result> proof =
          Optional.of(after.report().answer())
              .filter(answer -> !answer.isBlank())
              .map(answer -> prove(row, answer));
      boolean judgeFailed = proof.filter(result -> result.outcome() == Outcome.ERRORED).isPresent();
      ledger.tellOnce(
          after,
          (judgeFailed ? "unproven/" : "filed/") + version,
          wording.filed(row, wasRow, proof, neighbours.lint().apply(after.report().note())));
    }
  }

  /** The row is safe by now, and an outage of the judge must not hold up the next incident. */
  private Result prove(Example row, String badAnswer) {
    return calls
        .within(
            TO_JUDGE,
            "Judging an incident's bad answer",
            () -> neighbours.judge().apply(row, badAnswer))
        .orElseGet(
            () ->
                Result.errored(
                    "unavailable",
                    "It is not available; evalsync's log has the cause.",
                    "none",
                    null));
  }

  /** The row is published synced, since it has no source in which a person could mend drift. */
  private Example row(Filed filed) {
    Report report = filed.report();
    Example row = Example.of(filed.id(), report.question()).withTags("slack");
    Map<String, String> metadata = new LinkedHashMap<>();
    metadata.put(Example.FAILURE_MODE, report.failureMode());
    metadata.put(Example.BUG_REFERENCE, requireNonNullElse(filed.permalink(), ""));
    metadata.put(Example.ORIGINAL_RUN, TraceLinks.id(report.trace()));
    metadata.put("trace_url", TraceLinks.isLink(report.trace()) ? report.trace() : "");
    metadata.put("bad_answer", report.answer());
    metadata.forEach(
        (key, value) -> {
          if (!value.isBlank()) {
            row.metadata().put(key, value);
          }
        });
    return neighbours.sync().apply(report.note().isBlank() ? row : row.withNote(report.note()));
  }

  private static String draftAbout(Filed draft) {
    return "draft/" + draft.id();
  }
}
