package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.ingest.slack.replies.ReplySender;
import dev.evalsync.ingest.slack.replies.SlackRowIds;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.json.Hashes;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Turns a report into its thread's row, or into a draft. Every step can be repeated, and the
 * request is noted as done last, so a crash at any point loses and doubles nothing.
 */
public final class IncidentFiler {

  private static final int REQUESTS_KEPT = 100;
  private static final Duration TO_TRACE = Duration.ofSeconds(10);

  private final SlackApi api;
  private final ThreadStore ledger;
  private final IntakeDependencies neighbours;
  private final TimeLimitedCalls calls;
  private final IncidentPublisher outcomes;
  // The queue repeats a report until it is done, and its thread is not read anew each time.
  private final Map<Reported, ThreadReader> reading = new HashMap<>();

  public IncidentFiler(
      SlackApi api,
      ThreadStore ledger,
      IntakeDependencies neighbours,
      TimeLimitedCalls calls,
      IncidentPublisher outcomes) {
    this.calls = calls;
    this.api = api;
    this.ledger = ledger;
    this.neighbours = neighbours;
    this.outcomes = outcomes;
  }

  public void file(Reported reported) {
    String ts = reported.ts();
    if (ts == null) {
      file(
          reported,
          SlackRowIds.of(reported.channel(), reported.request()),
          new Conversation("", List.of()),
          "");
      return;
    }
    if (reported.reporter().equals(ReplySender.SELF)) {
      link(reported, ts);
      return;
    }
    if (api.self().contains(reported.reporter())) {
      return;
    }
    reading.keySet().retainAll(Set.of(reported));
    ThreadReader reader =
        reading.computeIfAbsent(
            reported,
            unused ->
                new ThreadReader(
                    api, reported.channel(), requireNonNullElse(reported.threadTs(), ts)));
    Conversation thread;
    String trouble = "";
    try {
      thread = Conversation.read(reader, api);
    } catch (SlackApi.RefusedException e) {
      thread = new Conversation(reader.ts(), List.of());
      trouble = " " + e.getMessage();
    }
    if (reported.trigger() == Trigger.MENTION) {
      thread = thread.including(new ThreadMessage(ts, reported.reporter(), false, reported.text()));
    }
    file(reported, ledger.idOf(reported.channel(), thread.ts()), thread, trouble);
    reading.clear();
  }

  private void link(Reported reported, String ts) {
    Filed before = ledger.filed(ledger.idOf(reported.channel(), ts)).orElse(null);
    if (before == null || before.permalink() != null) {
      return;
    }
    Filed after =
        new Filed(
            before.dataset(),
            before.id(),
            before.channel(),
            before.ts(),
            api.permalink(before.channel(), ts),
            before.report(),
            before.formSaw(),
            before.requests());
    outcomes.amend(reported, after);
    ledger.write(after);
  }

  private void file(Reported reported, String id, Conversation thread, String trouble) {
    Filed before =
        ledger
            .filed(id)
            .orElseGet(
                () ->
                    new Filed(
                        reported.dataset(),
                        id,
                        reported.channel(),
                        reported.ts() == null ? null : thread.ts(),
                        null,
                        Report.EMPTY,
                        null,
                        List.of()));
    String request =
        reported.request() + ":" + Hashes.sha256(reported.form().toString()).substring(0, 8);
    if (before.requests().contains(request)) {
      return;
    }
    String ts = before.ts();
    Filed after =
        new Filed(
            before.dataset(),
            id,
            before.channel(),
            ts,
            before.permalink() != null || ts == null
                ? before.permalink()
                : api.permalink(before.channel(), ts),
            report(reported, before, thread),
            reported.trigger() == Trigger.FORM ? thread.lastTs() : before.formSaw(),
            Stream.concat(Stream.of(request), before.requests().stream())
                .limit(REQUESTS_KEPT)
                .toList());
    if (after.isDraft()) {
      outcomes.keepDraft(reported, after, trouble);
    } else {
      outcomes.publish(reported, before, after);
    }
    ledger.write(after);
  }

  /** The form counts most, then labelled lines, then what was filed before, and guesses least. */
  private Report report(Reported reported, Filed before, Conversation thread) {
    Report inferred = thread.inferred(requireNonNullElse(reported.ts(), ""), reported.reporter());
    if (reported.trigger() == Trigger.FORM) {
      return withTrace(
          IncidentForm.completed(
              reported.form(), before.report().or(thread.labelled()).or(inferred)));
    }
    String formSaw = before.formSaw();
    if (formSaw != null) {
      return thread.after(formSaw).labelled().or(before.report());
    }
    // A draft's guesses are made anew, and a row's stand.
    return withTrace(
        thread
            .labelled()
            .or(before.isDraft() ? inferred.or(before.report()) : before.report().or(inferred)));
  }

  /** The trace supplies a question or an answer that nobody gave. */
  private Report withTrace(Report report) {
    if (report.trace().isBlank() || (!report.question().isBlank() && !report.answer().isBlank())) {
      return report;
    }
    return calls
        .within(
            TO_TRACE,
            "Reading an incident's trace",
            () -> neighbours.traces().apply(report.trace()))
        .flatMap(Function.identity())
        .map(
            found ->
                report.or(
                    Conversation.masked(new Report(found.question(), found.answer(), "", "", ""))))
        .orElse(report);
  }
}
