package dev.evalsync.ingest.slack.intake;

import static dev.evalsync.ingest.slack.intake.IntakeContext.RESPONSE_TIMEOUT;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.app_backend.interactive_components.payload.MessageShortcutPayload;
import com.slack.api.app_backend.views.payload.ViewSubmissionPayload;
import com.slack.api.bolt.response.Response;
import dev.evalsync.ingest.slack.intake.IncidentForm.Place;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** Opens the incident form, prefilled from the thread if there is one, and accepts it. */
final class FormHandlers {
  static final String WRONG_CHANNEL = "evalsync takes no incidents from this channel.";

  // The thread is read and the form opened within Slack's three seconds.
  private static final Duration THREAD_TIMEOUT = Duration.ofMillis(1_300);
  private static final int ADVICE_KEPT = 1_000;

  private final IntakeContext intake;
  private final Set<String> advised = new LinkedHashSet<>();

  FormHandlers(IntakeContext intake) {
    this.intake = intake;
  }

  /** Returns whether the form opened. */
  boolean openEmpty(String trigger, String channel) {
    return open(trigger, () -> view(new Place(channel, null, null), Report.EMPTY));
  }

  private JsonNode view(Place place, Report known) {
    return IncidentForm.view(place, known, intake.dependencies().failureModes());
  }

  Response shortcut(MessageShortcutPayload payload) {
    String channel = payload.getChannel().getId();
    if (!intake.settings().allows(channel)) {
      open(payload.getTriggerId(), () -> IncidentForm.notice(WRONG_CHANNEL));
      return Response.ok();
    }
    var selected = payload.getMessage();
    String ts = requireNonNullElse(selected.getTs(), payload.getMessageTs());
    String user = payload.getUser().getId();
    Place place = new Place(channel, ts, selected.getThreadTs());
    String text = Mrkdwn.decode(requireNonNullElse(selected.getText(), ""));
    ThreadMessage alone = new ThreadMessage(ts, user, selected.getBotId() != null, text);
    open(payload.getTriggerId(), () -> view(place, prefill(place, alone)));
    return Response.ok();
  }

  /** Fills the form from the thread, or from the one message if the thread takes too long. */
  private Report prefill(Place place, ThreadMessage selected) {
    return intake
        .calls()
        .within(THREAD_TIMEOUT, "Reading a Slack thread for its form", () -> known(place, selected))
        .orElseGet(() -> suggested(new Conversation(selected.ts(), List.of(selected)), selected));
  }

  private Report known(Place place, ThreadMessage selected) throws SlackApi.RefusedException {
    String ts = requireNonNullElse(place.threadTs(), selected.ts());
    Conversation thread =
        Conversation.read(new ThreadReader(intake.api(), place.channel(), ts), intake.api());
    ThreadStore threads = intake.threads();
    threads.catchUp();
    Optional<Filed> filed = threads.filed(threads.idOf(place.channel(), thread.ts()));
    return filed.map(Filed::report).orElse(Report.EMPTY).or(suggested(thread, selected));
  }

  private static Report suggested(Conversation thread, ThreadMessage selected) {
    Report report = thread.labelled().or(thread.inferred(selected.ts(), selected.author()));
    return selected.fromBot()
        ? report.or(Conversation.masked(new Report("", selected.text(), "", "", "")))
        : report;
  }

  Response submission(ViewSubmissionPayload payload) {
    Place place = Place.of(payload.getView());
    Report report = Conversation.masked(IncidentForm.read(payload.getView()));
    if (!intake.settings().allows(place.channel())) {
      return fieldError(IncidentForm.QUESTION, WRONG_CHANNEL);
    }
    if (report.question().isBlank()) {
      return fieldError(IncidentForm.QUESTION, "Write what was asked: it is the row's input.");
    }
    List<String> advice =
        report.note().isBlank()
            ? List.of("Say what a right answer contains.")
            : intake.dependencies().lint().apply(report.note());
    if (!advice.isEmpty()
        && !IncidentForm.sendAnyway(payload.getView())
        && firstAdvice(place, report.note())) {
      return fieldError(
          IncidentForm.NOTE,
          String.join(" ", advice) + " To keep it as it is, tick \"Send it anyway\".");
    }
    try {
      intake.enqueue(
          new Reported(
              intake.settings().dataset(),
              place.form(),
              Trigger.FORM,
              place.channel(),
              place.ts(),
              place.threadTs(),
              payload.getUser().getId(),
              "",
              report,
              intake.clock().instant()));
      return Response.ok();
    } catch (CannotFinishException e) {
      // Slack retries an event but not a form, so the person must send it again.
      return fieldError(
          IncidentForm.QUESTION,
          "evalsync could not store this just now. Send it again; a repeat does no harm.");
    }
  }

  /** Advice is shown once: a note that is sent again unchanged is accepted. */
  private synchronized boolean firstAdvice(Place place, String note) {
    if (advised.size() >= ADVICE_KEPT) {
      advised.remove(advised.iterator().next());
    }
    return advised.add(place.form() + Hashes.sha256(note));
  }

  private boolean open(String trigger, Supplier<JsonNode> view) {
    SlackApi api = intake.api();
    Callable<JsonNode> open =
        () -> api.call("views.open", Map.of("trigger_id", trigger, "view", Json.write(view.get())));
    return intake.calls().within(RESPONSE_TIMEOUT, "Opening a Slack form", open).isPresent();
  }

  private static Response fieldError(String block, String error) {
    ObjectNode reply = Json.object().put("response_action", "errors");
    reply.putObject("errors").put(block, error);
    return Response.json(200, Json.write(reply));
  }
}
