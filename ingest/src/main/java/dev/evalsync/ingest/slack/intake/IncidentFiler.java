package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;
import static java.util.function.Function.identity;

import dev.evalsync.ingest.slack.replies.ReplySender;
import dev.evalsync.ingest.slack.replies.SlackRowIds;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.json.Hashes;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a report into its thread's row, or into a draft. Every step can be repeated, and the
 * request is recorded as done last, so a crash neither loses nor duplicates anything.
 */
public final class IncidentFiler {

  private static final int REQUESTS_KEPT = 100;
  private static final Duration TRACE_TIMEOUT = Duration.ofSeconds(10);

  private final IntakeContext intake;
  private final IncidentPublisher publisher;
  // A report is redelivered after a failure, and its reader then continues at the same page.
  private final Map<Reported, ThreadReader> unfinishedReads = new HashMap<>();

  public IncidentFiler(IntakeContext intake, IncidentPublisher publisher) {
    this.intake = intake;
    this.publisher = publisher;
  }

  public void file(Reported reported) {
    String ts = reported.ts();
    if (ts == null) {
      String id = SlackRowIds.of(reported.channel(), reported.request());
      file(reported, id, new Conversation("", List.of()), "");
      return;
    }
    if (reported.reporter().equals(ReplySender.SELF)) {
      addPermalink(reported, ts);
      return;
    }
    if (intake.api().self().contains(reported.reporter())) {
      return;
    }
    unfinishedReads.keySet().retainAll(Set.of(reported));
    String threadTs = requireNonNullElse(reported.threadTs(), ts);
    ThreadReader reader =
        unfinishedReads.computeIfAbsent(
            reported, unused -> new ThreadReader(intake.api(), reported.channel(), threadTs));
    Conversation thread;
    String readError = "";
    try {
      thread = Conversation.read(reader, intake.api());
    } catch (SlackApi.RefusedException e) {
      thread = new Conversation(reader.ts(), List.of());
      readError = " " + e.getMessage();
    }
    if (reported.trigger() == Trigger.MENTION) {
      thread = thread.including(new ThreadMessage(ts, reported.reporter(), false, reported.text()));
    }
    file(reported, intake.threads().idOf(reported.channel(), thread.ts()), thread, readError);
    unfinishedReads.clear();
  }

  private void addPermalink(Reported reported, String ts) {
    Filed before =
        intake.threads().filed(intake.threads().idOf(reported.channel(), ts)).orElse(null);
    if (before == null || before.permalink() != null) {
      return;
    }
    Filed after = updated(before, ts, before.report(), before.formSaw(), before.requests());
    publisher.republish(reported, after);
    intake.threads().write(after);
  }

  private void file(Reported reported, String id, Conversation thread, String readError) {
    String channel = reported.channel();
    String ts = reported.ts() == null ? null : thread.ts();
    Filed unfiled =
        new Filed(reported.dataset(), id, channel, ts, null, Report.EMPTY, null, List.of());
    Filed before = intake.threads().filed(id).orElse(unfiled);
    String request =
        reported.request() + ":" + Hashes.sha256(reported.form().toString()).substring(0, 8);
    if (before.requests().contains(request)) {
      return;
    }
    String formSaw = reported.trigger() == Trigger.FORM ? thread.lastTs() : before.formSaw();
    List<String> requests =
        Stream.concat(Stream.of(request), before.requests().stream()).limit(REQUESTS_KEPT).toList();
    Filed after = updated(before, before.ts(), report(reported, before, thread), formSaw, requests);
    if (after.isDraft()) {
      publisher.keepDraft(reported, after, readError);
    } else {
      publisher.publish(reported, before, after);
    }
    intake.threads().write(after);
  }

  /** The thread's next state. If it has no permalink yet, it gets that of message {@code ts}. */
  private Filed updated(
      Filed old,
      @Nullable String ts,
      Report report,
      @Nullable String formSaw,
      List<String> requests) {
    String link =
        old.permalink() != null || ts == null
            ? old.permalink()
            : intake.api().permalink(old.channel(), ts);
    return new Filed(
        old.dataset(), old.id(), old.channel(), old.ts(), link, report, formSaw, requests);
  }

  /** Combines the form, labelled lines, the earlier report and guesses, in order of priority. */
  private Report report(Reported reported, Filed before, Conversation thread) {
    Report inferred = thread.inferred(requireNonNullElse(reported.ts(), ""), reported.reporter());
    if (reported.trigger() == Trigger.FORM) {
      Report known = before.report().or(thread.labelled()).or(inferred);
      return withTrace(IncidentForm.completed(reported.form(), known));
    }
    String formSaw = before.formSaw();
    if (formSaw != null) {
      return thread.after(formSaw).labelled().or(before.report());
    }
    // New guesses replace those of a draft, but not those of a published row.
    Report rest = before.isDraft() ? inferred.or(before.report()) : before.report().or(inferred);
    return withTrace(thread.labelled().or(rest));
  }

  /** Fills in a missing question or answer from the trace. */
  private Report withTrace(Report report) {
    if (report.trace().isBlank() || (!report.question().isBlank() && !report.answer().isBlank())) {
      return report;
    }
    Callable<Optional<Report>> lookUp = () -> intake.dependencies().traces().apply(report.trace());
    Optional<Report> found =
        intake
            .calls()
            .within(TRACE_TIMEOUT, "Reading an incident's trace", lookUp)
            .flatMap(identity());
    return found.map(Conversation::masked).map(report::or).orElse(report);
  }
}
