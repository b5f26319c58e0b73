package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.StatusEvent;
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
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;

/** Publishes an incident as a row and judges its bad answer, or keeps it as a draft. */
public record IncidentPublisher(
    ThreadStore threads,
    ChangeLog log,
    IntakeDependencies dependencies,
    TimeLimitedCalls calls,
    ReplyTexts texts) {
  private static final Duration JUDGE_TIMEOUT = Duration.ofSeconds(45);
  private static final Pattern DISCARD = Pattern.compile("(?i)\\W*discard\\W*");

  /** Publishes the row again with no reply, unless it was deleted or another source owns it. */
  void republish(Reported reported, Filed filed) {
    if (threads.owned(filed.id()).map(owned -> owned.owner() == Source.SLACK).orElse(true)) {
      put(reported, row(filed));
    }
  }

  private void put(Reported reported, Example row) {
    Origin origin = new Origin(Source.SLACK, reported.ts(), reported.reporter(), reported.at());
    log.put(reported.dataset(), origin, List.of(row));
  }

  void keepDraft(Reported reported, Filed draft, String readError) {
    if (DISCARD.matcher(reported.text()).matches()) {
      threads.send(Topic.STATUS, new ProblemCleared(draft.dataset(), draftAlertKey(draft)));
      return;
    }
    String message =
        "An incident from Slack is a draft until its thread gives the question: "
            + draft.permalink()
            + readError;
    StatusEvent alert =
        new ProblemRaised(draft.dataset(), draftAlertKey(draft), message, reported.at());
    threads.send(Topic.STATUS, alert);
    threads.replyOnce(draft, "draft", texts.draft());
  }

  void publish(Reported reported, Filed before, Filed after) {
    String id = after.id();
    Optional<Owned> owned = threads.owned(id);
    boolean changed = !after.report().equals(before.report());
    boolean deleted = owned.isPresent() && owned.get().owner() == null;
    String version = Hashes.sha256(after.report().toString()).substring(0, 12);
    Optional<Source> holder = owned.map(Owned::owner).filter(Source::configured);
    if (holder.isPresent()) {
      if (changed) {
        threads.replyOnce(after, "held/" + version, texts.ownedElsewhere(id, holder.get()));
      }
      return;
    }
    Example row = row(after);
    boolean wasRow = !before.isDraft();
    if (changed || deleted) {
      put(reported, row);
    }
    if (!wasRow && !before.requests().isEmpty()) {
      threads.send(Topic.STATUS, new ProblemCleared(after.dataset(), draftAlertKey(after)));
    }
    if (threads.reply(id, "filed/" + version).isEmpty()) {
      Optional<Result> proof =
          Optional.of(after.report().answer())
              .filter(answer -> !answer.isBlank())
              .map(answer -> judgeBadAnswer(row, answer));
      boolean judgeFailed = proof.filter(result -> result.outcome() == Outcome.ERRORED).isPresent();
      List<String> advice = dependencies.lint().apply(after.report().note());
      String about = (judgeFailed ? "unproven/" : "filed/") + version;
      threads.replyOnce(after, about, texts.filed(row, wasRow, proof, advice));
    }
  }

  /** Has a time limit, so that an outage of the judge does not hold up the next incident. */
  private Result judgeBadAnswer(Example row, String badAnswer) {
    Callable<Result> judge = () -> dependencies.judge().apply(row, badAnswer);
    String reason = "It is not available; evalsync's log has the cause.";
    return calls
        .within(JUDGE_TIMEOUT, "Judging an incident's bad answer", judge)
        .orElse(Result.errored("unavailable", reason, "none", null));
  }

  /** The row is synced here, since it has no source file that a person could sync. */
  private Example row(Filed filed) {
    Report report = filed.report();
    Example row = Example.of(filed.id(), report.question()).withTags("slack");
    ObjectNode metadata = row.metadata();
    metadata.put(Example.FAILURE_MODE, report.failureMode());
    metadata.put(Example.BUG_REFERENCE, requireNonNullElse(filed.permalink(), ""));
    metadata.put(Example.ORIGINAL_RUN, TraceLinks.id(report.trace()));
    metadata.put("trace_url", TraceLinks.isLink(report.trace()) ? report.trace() : "");
    metadata.put("bad_answer", report.answer());
    metadata.removeIf(value -> value.asText().isBlank());
    return dependencies.sync().apply(report.note().isBlank() ? row : row.withNote(report.note()));
  }

  private static String draftAlertKey(Filed draft) {
    return "draft/" + draft.id();
  }
}
