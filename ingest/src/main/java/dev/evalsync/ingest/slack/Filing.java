package dev.evalsync.ingest.slack;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.ingest.ChangeLog;
import dev.evalsync.schemas.Hashes;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Owned;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.topics.Topic;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Turns a report into its thread's row, or into a draft. Every step can be repeated, and the
 * request is noted as done last, so a crash at any point loses and doubles nothing.
 */
final class Filing {
  private static final int REQUESTS_KEPT = 100;
  private static final Duration TO_TRACE = Duration.ofSeconds(10);
  private static final Duration TO_JUDGE = Duration.ofSeconds(45);
  private static final Pattern DISCARD = Pattern.compile("(?i)\\W*discard\\W*");

  private final WebApi api;
  private final Ledger ledger;
  private final ChangeLog log;
  private final Neighbours neighbours;
  private final Calls calls;
  private final Wording wording;
  // The queue repeats a report until it is done, and its thread is not read anew each time.
  private final Map<Reported, ThreadReader> reading = new HashMap<>();

  Filing(
      WebApi api,
      Ledger ledger,
      ChangeLog log,
      Neighbours neighbours,
      Calls calls,
      Wording wording) {
    this.calls = calls;
    this.api = api;
    this.ledger = ledger;
    this.log = log;
    this.neighbours = neighbours;
    this.wording = wording;
  }

  void file(Reported reported) {
    String ts = reported.ts();
    if (ts == null) {
      file(
          reported,
          RowIds.of(reported.channel(), reported.request()),
          new Conversation("", List.of()),
          "");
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
      thread = reader.conversation();
    } catch (WebApi.RefusedException e) {
      thread = new Conversation(reader.ts(), List.of());
      trouble = " " + e.getMessage();
    }
    if (reported.trigger() == Trigger.MENTION) {
      thread = thread.including(new Message(ts, reported.reporter(), false, reported.text()));
    }
    file(reported, ledger.idOf(reported.channel(), thread.ts()), thread, trouble);
    reading.clear();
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
      keepDraft(reported, after, trouble);
    } else {
      publish(reported, before, after);
    }
    ledger.write(after);
  }

  /** The form counts most, then labelled lines, then what was filed before, and guesses least. */
  private Report report(Reported reported, Filed before, Conversation thread) {
    Report inferred = thread.inferred(requireNonNullElse(reported.ts(), ""), reported.reporter());
    if (reported.trigger() == Trigger.FORM) {
      return withTrace(
          Form.completed(reported.form(), before.report().or(thread.labelled()).or(inferred)));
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

  private void keepDraft(Reported reported, Filed draft, String trouble) {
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

  private void publish(Reported reported, Filed before, Filed after) {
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
      log.put(
          after.dataset(),
          new Origin(Source.SLACK, reported.ts(), reported.reporter(), reported.at()),
          List.of(row));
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
