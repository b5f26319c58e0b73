package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.ingest.slack.reading.TraceLinks;
import dev.evalsync.ingest.slack.replies.ReplyMessage;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.Incident.Turn;
import dev.evalsync.schemas.events.StatusEvent.ProblemCleared;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Filed.Progress;
import dev.evalsync.schemas.events.ThreadEvent.Filed.State;
import dev.evalsync.schemas.events.ThreadEvent.Owned;
import dev.evalsync.schemas.events.ThreadEvent.Reply;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.topics.Topic;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Carries out what was decided about an incident: its row or its problem, its reply, and its state.
 */
public record IncidentPublisher(IntakeContext intake, ChangeLog log, ReplyTexts texts) {
  private static final Duration JUDGE_TIMEOUT = Duration.ofSeconds(45);
  private static final int REQUESTS_KEPT = 100;
  private static final String SHOWN = "shown/";

  /** The keys of replies that show an incident. All but the first are those of release 1.0. */
  private static final Pattern SHOWS_INCIDENT = Pattern.compile(SHOWN + "|filed/|unproven/|draft");

  private ThreadStore threads() {
    return intake.threads();
  }

  /** Gives a row from the slash command the link of the thread that its first reply began. */
  void addPermalink(Reported reported, String ts) {
    Filed before = threads().filed(threads().idOf(reported.channel(), ts)).orElse(null);
    if (before == null || before.permalink() != null) {
      return;
    }
    Filed after = before.with(intake.api().permalink(before.channel(), ts), before.requests());
    boolean stillOurs =
        threads().owned(after.id()).map(owned -> owned.owner() == Source.SLACK).orElse(true);
    if (stillOurs && after.state() == State.ROW) {
      log.put(reported.dataset(), origin(reported), List.of(row(after)));
    }
    threads().write(after);
  }

  /** Replies, and changes nothing. */
  void say(FilingRequest request, Filed incident, ReplyMessage message) {
    Filed to =
        incident.with(
            incident.report(),
            incident.formSaw(),
            new Progress(incident.state(), request.reporter(), null, List.of()));
    threads().replyOnce(to, "said/" + request.key(), message.and(Escape.tags(request.readError())));
  }

  void keepDraft(FilingRequest request, Filed changed, ReplyMessage reply) {
    Filed draft = handled(request, changed);
    String message =
        ("An incident from Slack is a draft until its thread says more: "
                + draft.permalink()
                + " "
                + request.readError())
            .strip();
    threads()
        .send(
            Topic.STATUS,
            new ProblemRaised(
                draft.dataset(), draftAlertKey(draft), message, request.reported().at()));
    ReplyMessage whole = reply.and(Escape.tags(request.readError()));
    if (!repeat(
        request, draft, lastShown(draft).filter(earlier -> earlier.text().equals(whole.text())))) {
      threads().replyOnce(draft, SHOWN + request.key(), whole);
    }
    threads().write(draft);
  }

  void publish(FilingRequest request, Filed before, Filed changed) {
    Optional<Owned> owned = threads().owned(before.id());
    boolean wasRow = before.state() == State.ROW;
    boolean deleted = owned.isPresent() && owned.get().owner() == null;
    boolean same = wasRow && !deleted && changed.report().equals(before.report());
    Filed after = handled(request, changed);
    if (same && request.readError().isEmpty() && repeat(request, after, lastShown(after))) {
      threads().write(after);
      return;
    }
    if (!same && isHeldElsewhere(request, before)) {
      return;
    }
    Example row = row(after);
    if (!same) {
      log.put(after.dataset(), origin(request.reported()), List.of(row));
    }
    clearDraft(before);
    if (threads().reply(after.id(), SHOWN + request.key()).isEmpty()) {
      Optional<Result> proof =
          Optional.of(after.report().answer())
              .filter(answer -> !answer.isBlank())
              .map(answer -> judgeBadAnswer(row, answer));
      String verb = wasRow ? "Updated" : "Filed as";
      ReplyMessage reply =
          texts.filed(
              request.place(),
              after,
              same ? "Already filed as" : verb,
              proof,
              intake.dependencies().lint().apply(after.report().note()));
      threads()
          .replyOnce(after, SHOWN + request.key(), reply.and(Escape.tags(request.readError())));
    }
    threads().write(after);
  }

  void discard(FilingRequest request, Filed before) {
    if (isHeldElsewhere(request, before)) {
      return;
    }
    if (before.state() == State.ROW) {
      log.delete(before.dataset(), origin(request.reported()), before.id());
    }
    clearDraft(before);
    say(request, before, texts.discarded(before, request.reporter()));
    Progress gone = new Progress(State.DISCARDED, request.reporter(), before.answerTs(), List.of());
    threads().write(handled(request, before.with(Report.EMPTY, null, gone)));
  }

  /** Says so, if the dataset's source has taken the row over. */
  private boolean isHeldElsewhere(FilingRequest request, Filed incident) {
    Optional<Source> holder =
        threads().owned(incident.id()).map(Owned::owner).filter(Source::configured);
    holder.ifPresent(source -> say(request, incident, texts.ownedElsewhere(incident.id(), source)));
    return holder.isPresent();
  }

  private Optional<Reply> lastShown(Filed incident) {
    return threads().replies(incident.id()).stream()
        .filter(reply -> SHOWS_INCIDENT.matcher(reply.about()).lookingAt())
        .reduce((earlier, later) -> later);
  }

  /**
   * A reaction that changes nothing only edits the earlier reply, since many people may add theirs.
   * Returns whether this is one.
   */
  private boolean repeat(FilingRequest request, Filed incident, Optional<Reply> shown) {
    if (shown.isEmpty() || request.reported().trigger() != Trigger.REACTION) {
      return false;
    }
    Reply earlier = shown.get();
    ReplyMessage message =
        texts.repeated(
            request.place(), incident, earlier, request.reporter(), request.reported().at());
    threads().replyOnce(incident, "again/" + request.key(), message, earlier.about());
    return true;
  }

  private void clearDraft(Filed before) {
    if (before.state() == State.DRAFT) {
      threads().send(Topic.STATUS, new ProblemCleared(before.dataset(), draftAlertKey(before)));
    }
  }

  /** The incident with this request among those that are done, and with its thread's permalink. */
  private Filed handled(FilingRequest request, Filed incident) {
    String ts = incident.ts();
    String link =
        incident.permalink() != null || ts == null
            ? incident.permalink()
            : intake.api().permalink(incident.channel(), ts);
    return incident.with(
        link,
        Stream.concat(Stream.of(request.key()), incident.requests().stream())
            .limit(REQUESTS_KEPT)
            .toList());
  }

  private static Origin origin(Reported reported) {
    return new Origin(Source.SLACK, reported.ts(), reported.reporter(), reported.at());
  }

  /** Has a time limit, so that an outage of the judge does not hold up the next incident. */
  private Result judgeBadAnswer(Example row, String badAnswer) {
    Callable<Result> judge = () -> intake.dependencies().judge().apply(row, badAnswer);
    String reason = "It is not available; evalsync's log has the cause.";
    return intake
        .calls()
        .within(JUDGE_TIMEOUT, "Judging an incident's bad answer", judge)
        .orElse(Result.errored("unavailable", reason, "none", null));
  }

  /** The row is synced here, since it has no source file that a person could sync. */
  private Example row(Filed filed) {
    Report report = filed.report();
    ObjectNode inputs = Json.object();
    if (report.turns().isEmpty()) {
      inputs.put("input", report.question());
    } else {
      ArrayNode messages = inputs.putArray("messages");
      Stream.concat(report.turns().stream(), Stream.of(new Turn("user", report.question())))
          .forEach(
              turn -> messages.addObject().put("role", turn.role()).put("content", turn.content()));
    }
    Example row = new Example(filed.id(), inputs, Json.object(), Json.object(), List.of("slack"));
    ObjectNode metadata = row.metadata();
    metadata.put(Example.FAILURE_MODE, report.failureMode());
    metadata.put(Example.BUG_REFERENCE, requireNonNullElse(filed.permalink(), ""));
    metadata.put(Example.ORIGINAL_RUN, TraceLinks.id(report.trace()));
    metadata.put("trace_url", TraceLinks.isLink(report.trace()) ? report.trace() : "");
    metadata.put("bad_answer", report.answer());
    metadata.removeIf(value -> value.asText().isBlank());
    return intake
        .dependencies()
        .sync()
        .apply(report.note().isBlank() ? row : row.withNote(report.note()));
  }

  private static String draftAlertKey(Filed draft) {
    return "draft/" + draft.id();
  }
}
