package dev.evalsync.ingest.slack.intake;

import static dev.evalsync.ingest.slack.intake.IntakeContext.RESPONSE_TIMEOUT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.app_backend.interactive_components.payload.MessageShortcutPayload;
import com.slack.api.app_backend.views.payload.ViewSubmissionPayload;
import com.slack.api.bolt.response.Response;
import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.slack.intake.ThreadIncidents.Target;
import dev.evalsync.ingest.slack.reading.Reading;
import dev.evalsync.ingest.slack.reading.SlackThread;
import dev.evalsync.ingest.slack.reading.ThreadMessage;
import dev.evalsync.ingest.slack.replies.Place;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.ThreadReader;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.events.Incident.Choice;
import dev.evalsync.schemas.events.Incident.Mark;
import dev.evalsync.schemas.events.Incident.Mark.Use;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.events.ThreadEvent.Filed.Progress;
import dev.evalsync.schemas.events.ThreadEvent.Filed.State;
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
    return open(trigger, () -> view(new Place("", channel, null, null, null), Report.EMPTY));
  }

  private JsonNode view(Place place, Report known) {
    return IncidentForm.view(place.inNewForm(), known, intake.dependencies().failureModes());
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
    Place place = new Place("", channel, ts, selected.getThreadTs(), null);
    String text = Mrkdwn.decode(requireNonNullElse(selected.getText(), ""));
    Report alone =
        selected.getBotId() == null
            ? Report.EMPTY
            : new Report("", Masker.keepingContacts().mask(text), "", "", "");
    open(payload.getTriggerId(), () -> filled(place, user).orElseGet(() -> view(place, alone)));
    return Response.ok();
  }

  /** Opens the form of the incident that a button belongs to. */
  void edit(String trigger, Place place, String user) {
    Supplier<JsonNode> stored =
        () -> {
          String id = requireNonNullElse(requireNonNullElse(place.choice(), Choice.NONE).id(), "");
          return view(place, intake.threads().filed(id).map(Filed::report).orElse(Report.EMPTY));
        };
    open(trigger, () -> filled(place, user).orElseGet(stored));
  }

  /** The form as the thread fills it, unless that can't be read in time. */
  private Optional<JsonNode> filled(Place place, String user) {
    return intake
        .calls()
        .within(THREAD_TIMEOUT, "Reading a Slack thread for its form", () -> fill(place, user));
  }

  private JsonNode fill(Place place, String user) throws SlackApi.RefusedException {
    intake.threads().catchUp();
    String ts = requireNonNullElse(place.ts(), "");
    SlackThread thread =
        ts.isEmpty()
            ? new SlackThread("", List.of())
            : ThreadIncidents.read(
                new ThreadReader(
                    intake.api(), place.channel(), requireNonNullElse(place.threadTs(), ts)),
                intake.api());
    ThreadIncidents incidents = ThreadIncidents.at(place, thread, intake);
    Choice button = place.choice();
    Target target = button == null ? incidents.pointedAt(ts) : incidents.chosen(button);
    Filed incident = target.incident();
    if (incident == null || (!target.located().sure() && incident.state() != State.ROW)) {
      // The form shows the likeliest answer, and the person sees whether it is the one.
      target =
          incidents.chosen(
              new Choice(
                  button == null ? null : button.id(),
                  target.located().answers().get(0),
                  List.of(),
                  false));
      incident = requireNonNull(target.incident());
    }
    List<Mark> marks = button == null ? List.of(new Mark(ts, Use.POINTED)) : List.of();
    Filed unedited =
        incident.with(Report.EMPTY, null, new Progress(State.DRAFT, user, null, incident.marks()));
    Reading reading = incidents.read(unedited, target.located(), marks);
    Report open = Masking.of(reading.report(), true);
    Report shown =
        new Report(open.question(), open.answer(), open.note(), open.failureMode(), open.trace())
            .withTurns(open.turns());
    if (incident.state() == State.ROW) {
      shown = Masking.withContacts(incident.report(), reading.report()).or(shown);
    } else if (button == null && shown.answer().isBlank()) {
      shown =
          shown.or(
              new Report(
                  "",
                  thread
                      .message(ts)
                      .filter(ThreadMessage::fromBot)
                      .map(message -> Masker.keepingContacts().mask(message.text()))
                      .orElse(""),
                  "",
                  "",
                  ""));
    }
    String id = incidents.withId(incident.id()).map(Filed::id).orElse(null);
    return view(place.about(new Choice(id, reading.answerTs(), marks, false)), shown);
  }

  Response submission(ViewSubmissionPayload payload) {
    Place place = Place.parse(payload.getView().getPrivateMetadata());
    Choice opened = place.choice();
    Choice choice =
        opened == null
            ? null
            : new Choice(
                opened.id(),
                opened.answerTs(),
                opened.marks(),
                IncidentForm.withoutEarlier(payload.getView()));
    Report report = Masking.of(IncidentForm.read(payload.getView()));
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
              intake.clock().instant(),
              choice));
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
