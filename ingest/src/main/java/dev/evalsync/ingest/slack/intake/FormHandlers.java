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
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** Opens the incident form, prefilled from the thread if there is one, and accepts it. */
final class FormHandlers {
  static final String WRONG_CHANNEL = "evalsync takes no incidents from this channel.";

  // The thread is read and the form opened within Slack's three seconds.
  private static final Duration THREAD_TIMEOUT = Duration.ofMillis(1_300);
  private static final int ADVICE_KEPT = 1_000;

  private final SlackSettings settings;
  private final SlackApi api;
  private final IncidentQueue queue;
  private final ThreadStore threads;
  private final TimeLimitedCalls calls;
  private final IntakeDependencies dependencies;
  private final Clock clock;
  private final Set<String> advised = new LinkedHashSet<>();

  FormHandlers(
      SlackSettings settings,
      SlackApi api,
      IncidentQueue queue,
      IntakeDependencies dependencies,
      Clock clock) {
    this.settings = settings;
    this.api = api;
    this.queue = queue;
    this.threads = queue.threads();
    this.calls = queue.calls();
    this.dependencies = dependencies;
    this.clock = clock;
  }

  /** Returns whether the form opened. */
  boolean openEmpty(String trigger, String channel) {
    return open(
        trigger,
        () ->
            IncidentForm.view(
                new IncidentForm.Place(channel, null, null),
                Report.EMPTY,
                dependencies.failureModes()));
  }

  Response shortcut(MessageShortcutPayload payload) {
    String channel = payload.getChannel().getId();
    if (!settings.allows(channel)) {
      open(payload.getTriggerId(), () -> IncidentForm.notice(WRONG_CHANNEL));
      return Response.ok();
    }
    var selected = payload.getMessage();
    String ts = requireNonNullElse(selected.getTs(), payload.getMessageTs());
    String user = payload.getUser().getId();
    IncidentForm.Place place = new IncidentForm.Place(channel, ts, selected.getThreadTs());
    ThreadMessage alone =
        new ThreadMessage(
            ts,
            user,
            selected.getBotId() != null,
            Mrkdwn.decode(requireNonNullElse(selected.getText(), "")));
    open(
        payload.getTriggerId(),
        () -> IncidentForm.view(place, prefill(place, alone), dependencies.failureModes()));
    return Response.ok();
  }

  /** Fills the form from the thread, or from the one message if the thread takes too long. */
  private Report prefill(IncidentForm.Place place, ThreadMessage selected) {
    return calls
        .within(THREAD_TIMEOUT, "Reading a Slack thread for its form", () -> known(place, selected))
        .orElseGet(() -> suggested(new Conversation(selected.ts(), List.of(selected)), selected));
  }

  private Report known(IncidentForm.Place place, ThreadMessage selected)
      throws SlackApi.RefusedException {
    Conversation thread =
        Conversation.read(
            new ThreadReader(
                api, place.channel(), requireNonNullElse(place.threadTs(), selected.ts())),
            api);
    threads.catchUp();
    return threads
        .filed(threads.idOf(place.channel(), thread.ts()))
        .map(Filed::report)
        .orElse(Report.EMPTY)
        .or(suggested(thread, selected));
  }

  private static Report suggested(Conversation thread, ThreadMessage selected) {
    Report report = thread.labelled().or(thread.inferred(selected.ts(), selected.author()));
    return selected.fromBot()
        ? report.or(Conversation.masked(new Report("", selected.text(), "", "", "")))
        : report;
  }

  Response submission(ViewSubmissionPayload payload) {
    IncidentForm.Place place = IncidentForm.Place.of(payload.getView());
    Report report = Conversation.masked(IncidentForm.read(payload.getView()));
    if (!settings.allows(place.channel())) {
      return fieldError(IncidentForm.QUESTION, WRONG_CHANNEL);
    }
    if (report.question().isBlank()) {
      return fieldError(IncidentForm.QUESTION, "Write what was asked: it is the row's input.");
    }
    List<String> advice =
        report.note().isBlank()
            ? List.of("Say what a right answer contains.")
            : dependencies.lint().apply(report.note());
    if (!advice.isEmpty()
        && !IncidentForm.sendAnyway(payload.getView())
        && firstAdvice(place, report.note())) {
      return fieldError(
          IncidentForm.NOTE,
          String.join(" ", advice) + " To keep it as it is, tick \"Send it anyway\".");
    }
    try {
      queue.put(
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
      // Slack retries an event but not a form, so the person must send it again.
      return fieldError(
          IncidentForm.QUESTION,
          "evalsync could not store this just now. Send it again; a repeat does no harm.");
    }
  }

  /** Advice is shown once: a note that is sent again unchanged is accepted. */
  private synchronized boolean firstAdvice(IncidentForm.Place place, String note) {
    if (advised.size() >= ADVICE_KEPT) {
      advised.remove(advised.iterator().next());
    }
    return advised.add(place.form() + Hashes.sha256(note));
  }

  private boolean open(String trigger, Supplier<JsonNode> view) {
    Callable<JsonNode> open =
        () -> api.call("views.open", Map.of("trigger_id", trigger, "view", Json.write(view.get())));
    return calls.within(IncidentQueue.RESPONSE_TIMEOUT, "Opening a Slack form", open).isPresent();
  }

  private static Response fieldError(String block, String error) {
    ObjectNode reply = Json.object().put("response_action", "errors");
    reply.putObject("errors").put(block, error);
    return Response.json(200, Json.write(reply));
  }
}
