package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.app_backend.interactive_components.payload.MessageShortcutPayload;
import com.slack.api.app_backend.views.payload.ViewSubmissionPayload;
import com.slack.api.bolt.response.Response;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Opens the form, filled from the thread if there is one, and takes it when it is sent. */
final class FormHandlers {
  static final String WRONG_CHANNEL = "evalsync takes no incidents from this channel.";

  // The form has to open within the same three seconds.
  private static final Duration TO_READ_THREAD = Duration.ofMillis(1_300);
  private static final int ADVICE_KEPT = 1_000;

  private final SlackSettings settings;
  private final SlackApi api;
  private final IncidentQueue inbox;
  private final ThreadStore ledger;
  private final TimeLimitedCalls calls;
  private final IntakeDependencies neighbours;
  private final Clock clock;
  private final Set<String> advised = new LinkedHashSet<>();

  FormHandlers(
      SlackSettings settings,
      SlackApi api,
      IncidentQueue inbox,
      IntakeDependencies neighbours,
      Clock clock) {
    this.settings = settings;
    this.api = api;
    this.inbox = inbox;
    this.ledger = inbox.ledger();
    this.calls = inbox.calls();
    this.neighbours = neighbours;
    this.clock = clock;
  }

  /** Returns whether the form opened. */
  boolean openEmpty(String trigger, String channel) {
    JsonNode view =
        IncidentForm.view(
            new IncidentForm.Place(channel, null, null), Report.EMPTY, neighbours.failureModes());
    return calls
        .within(IncidentQueue.TO_ANSWER, "Opening a Slack form", () -> open(trigger, view))
        .isPresent();
  }

  Response shortcut(MessageShortcutPayload payload) {
    String channel = payload.getChannel().getId();
    if (!settings.allows(channel)) {
      calls.within(
          IncidentQueue.TO_ANSWER,
          "Opening a Slack form",
          () -> open(payload.getTriggerId(), IncidentForm.notice(WRONG_CHANNEL)));
      return Response.ok();
    }
    var pointed = payload.getMessage();
    String ts = requireNonNullElse(pointed.getTs(), payload.getMessageTs());
    String user = payload.getUser().getId();
    IncidentForm.Place place = new IncidentForm.Place(channel, ts, pointed.getThreadTs());
    ThreadMessage alone =
        new ThreadMessage(
            ts,
            user,
            pointed.getBotId() != null,
            Mrkdwn.decode(requireNonNullElse(pointed.getText(), "")));
    calls.within(
        IncidentQueue.TO_ANSWER,
        "Opening a Slack form",
        () -> {
          Report known =
              calls
                  .within(
                      TO_READ_THREAD,
                      "Reading a Slack thread for its form",
                      () -> known(place, alone))
                  .orElseGet(() -> suggested(new Conversation(ts, List.of(alone)), alone));
          return open(
              payload.getTriggerId(), IncidentForm.view(place, known, neighbours.failureModes()));
        });
    return Response.ok();
  }

  private Report known(IncidentForm.Place place, ThreadMessage pointed)
      throws SlackApi.RefusedException {
    Conversation thread =
        Conversation.read(
            new ThreadReader(
                api, place.channel(), requireNonNullElse(place.threadTs(), pointed.ts())),
            api);
    ledger.catchUp();
    return ledger
        .filed(ledger.idOf(place.channel(), thread.ts()))
        .map(Filed::report)
        .orElse(Report.EMPTY)
        .or(suggested(thread, pointed));
  }

  private static Report suggested(Conversation thread, ThreadMessage pointed) {
    Report report = thread.labelled().or(thread.inferred(pointed.ts(), pointed.author()));
    return pointed.fromBot()
        ? report.or(Conversation.masked(new Report("", pointed.text(), "", "", "")))
        : report;
  }

  Response submission(ViewSubmissionPayload payload) {
    IncidentForm.Place place = IncidentForm.Place.of(payload.getView());
    Report report = Conversation.masked(IncidentForm.read(payload.getView()));
    if (!settings.allows(place.channel())) {
      return stayOpen(IncidentForm.QUESTION, WRONG_CHANNEL);
    }
    if (report.question().isBlank()) {
      return stayOpen(IncidentForm.QUESTION, "Write what was asked: it is the row's input.");
    }
    List<String> advice =
        report.note().isBlank()
            ? List.of("Say what a right answer contains.")
            : neighbours.lint().apply(report.note());
    if (!advice.isEmpty()
        && !IncidentForm.sendAnyway(payload.getView())
        && firstAdvice(place, report.note())) {
      return stayOpen(
          IncidentForm.NOTE,
          String.join(" ", advice) + " To keep it as it is, tick \"Send it anyway\".");
    }
    try {
      inbox.put(
          new Reported(
              settings.dataset(),
              place.form(),
              Trigger.FORM,
              place.channel(),
              place.ts(),
              place.threadTs(),
              payload.getUser().getId(),
              "",
              report,
              clock.instant()));
      return Response.ok();
    } catch (CannotFinishException e) {
      // Slack repeats an event, but not a form.
      return stayOpen(
          IncidentForm.QUESTION,
          "evalsync could not store this just now. Send it again; a repeat does no harm.");
    }
  }

  /** Somebody who has read the advice and sends the same note again means it. */
  private synchronized boolean firstAdvice(IncidentForm.Place place, String note) {
    if (advised.size() >= ADVICE_KEPT) {
      advised.remove(advised.iterator().next());
    }
    return advised.add(place.form() + Hashes.sha256(note));
  }

  private JsonNode open(String trigger, JsonNode view) throws SlackApi.RefusedException {
    return api.call("views.open", Map.of("trigger_id", trigger, "view", Json.write(view)));
  }

  private static Response stayOpen(String block, String error) {
    ObjectNode reply = Json.object().put("response_action", "errors");
    reply.putObject("errors").put(block, error);
    return Response.json(200, Json.write(reply));
  }
}
