package dev.evalsync.ingest.slack;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.app_backend.events.payload.Authorization;
import com.slack.api.app_backend.events.payload.EventsApiPayload;
import com.slack.api.app_backend.interactive_components.payload.MessageShortcutPayload;
import com.slack.api.app_backend.slash_commands.payload.SlashCommandPayload;
import com.slack.api.app_backend.views.payload.ViewSubmissionPayload;
import com.slack.api.bolt.App;
import com.slack.api.bolt.AppConfig;
import com.slack.api.bolt.response.Response;
import com.slack.api.model.event.AppMentionEvent;
import com.slack.api.model.event.ReactionAddedEvent;
import dev.evalsync.formats.Masker;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Hashes;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import dev.evalsync.schemas.topics.Topic;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Answers Slack within its three seconds, by HTTP or by Socket Mode. A report is acknowledged only
 * once Kafka has it, and all else about it happens later.
 */
final class Requests {
  private static final Duration TO_ANSWER = Duration.ofMillis(2_400);
  // The form has to open within the same three seconds.
  private static final Duration TO_READ_THREAD = Duration.ofMillis(1_300);
  private static final Pattern ANY = Pattern.compile(".*");
  private static final int ADVICE_KEPT = 1_000;
  private static final String WRONG_CHANNEL = "evalsync takes no incidents from this channel.";

  private final SlackSettings settings;
  private final WebApi api;
  private final Ledger ledger;
  private final Overview overview;
  private final Neighbours neighbours;
  private final Calls calls;
  private final Clock clock;
  private final Set<String> advised = new LinkedHashSet<>();

  Requests(
      SlackSettings settings,
      WebApi api,
      Ledger ledger,
      Overview overview,
      Neighbours neighbours,
      Calls calls,
      Clock clock) {
    this.settings = settings;
    this.api = api;
    this.ledger = ledger;
    this.overview = overview;
    this.neighbours = neighbours;
    this.calls = calls;
    this.clock = clock;
  }

  /** The app has none of Bolt's own middleware, which would need Slack to be up at the start. */
  App app() {
    App app =
        new App(
            AppConfig.builder()
                .slack(api.slack())
                .singleTeamBotToken(settings.botToken().reveal())
                .appInitializersEnabled(false)
                .allEventsApiAutoAckEnabled(true)
                .build(),
            new ArrayList<>());
    app.event(ReactionAddedEvent.class, (payload, context) -> reaction(payload));
    app.event(AppMentionEvent.class, (payload, context) -> mention(payload));
    app.messageShortcut(ANY, (request, context) -> shortcut(request.getPayload()));
    app.command(ANY, (request, context) -> command(request.getPayload()));
    app.viewSubmission(ANY, (request, context) -> submission(request.getPayload()));
    // The first request has no time to spare for loading classes and opening connections.
    calls.inBackground(api::self);
    calls.inBackground(ledger::catchUp);
    return app.start();
  }

  private Response reaction(EventsApiPayload<ReactionAddedEvent> payload) {
    ReactionAddedEvent event = payload.getEvent();
    ReactionAddedEvent.Item item = event.getItem();
    String name = requireNonNullElse(event.getReaction(), "").split("::", -1)[0];
    if (name.equals(settings.reaction())
        && item != null
        && item.getTs() != null
        && item.getChannel() != null
        && settings.allows(item.getChannel())) {
      enqueue(
          new Reported(
              settings.dataset(),
              eventId(payload),
              Trigger.REACTION,
              item.getChannel(),
              item.getTs(),
              null,
              requireNonNullElse(event.getUser(), ""),
              "",
              Report.EMPTY,
              clock.instant()));
    }
    return Response.ok();
  }

  private Response mention(EventsApiPayload<AppMentionEvent> payload) {
    AppMentionEvent event = payload.getEvent();
    if (event.getTs() != null
        && event.getChannel() != null
        && settings.allows(event.getChannel())) {
      List<String> self =
          Stream.ofNullable(payload.getAuthorizations())
              .flatMap(List::stream)
              .map(Authorization::getUserId)
              .toList();
      String text =
          Mrkdwn.decode(Mrkdwn.withoutMentionsOf(self, requireNonNullElse(event.getText(), "")));
      enqueue(
          new Reported(
              settings.dataset(),
              eventId(payload),
              Trigger.MENTION,
              event.getChannel(),
              event.getTs(),
              event.getThreadTs(),
              requireNonNullElse(event.getUser(), requireNonNullElse(event.getBotId(), "")),
              new Masker().mask(text),
              Report.EMPTY,
              clock.instant()));
    }
    return Response.ok();
  }

  private static String eventId(EventsApiPayload<?> payload) {
    return requireNonNullElse(payload.getEventId(), UUID.randomUUID().toString());
  }

  private Response shortcut(MessageShortcutPayload payload) {
    String channel = payload.getChannel().getId();
    if (!settings.allows(channel)) {
      calls.within(
          TO_ANSWER,
          "Opening a Slack form",
          () -> open(payload.getTriggerId(), Form.notice(WRONG_CHANNEL)));
      return Response.ok();
    }
    var pointed = payload.getMessage();
    String ts = requireNonNullElse(pointed.getTs(), payload.getMessageTs());
    String user = payload.getUser().getId();
    Form.Place place = new Form.Place(channel, ts, pointed.getThreadTs());
    Message alone =
        new Message(
            ts,
            user,
            pointed.getBotId() != null,
            Mrkdwn.decode(requireNonNullElse(pointed.getText(), "")));
    calls.within(
        TO_ANSWER,
        "Opening a Slack form",
        () -> {
          Report known =
              calls
                  .within(
                      TO_READ_THREAD,
                      "Reading a Slack thread for its form",
                      () -> known(place, alone))
                  .orElseGet(() -> suggested(new Conversation(ts, List.of(alone)), alone));
          return open(payload.getTriggerId(), Form.view(place, known, neighbours.failureModes()));
        });
    return Response.ok();
  }

  private Report known(Form.Place place, Message pointed) throws WebApi.RefusedException {
    Conversation thread =
        new ThreadReader(api, place.channel(), requireNonNullElse(place.threadTs(), pointed.ts()))
            .conversation();
    ledger.catchUp();
    return ledger
        .filed(ledger.idOf(place.channel(), thread.ts()))
        .map(Filed::report)
        .orElse(Report.EMPTY)
        .or(suggested(thread, pointed));
  }

  private static Report suggested(Conversation thread, Message pointed) {
    Report report = thread.labelled().or(thread.inferred(pointed.ts(), pointed.author()));
    return pointed.fromBot()
        ? report.or(Conversation.masked(new Report("", pointed.text(), "", "", "")))
        : report;
  }

  private Response command(SlashCommandPayload payload) {
    if (!settings.allows(payload.getChannelId())) {
      return privately(WRONG_CHANNEL);
    }
    String word = requireNonNullElse(payload.getText(), "").strip().toLowerCase(Locale.ROOT);
    if (Set.of("", "add", "new").contains(word)) {
      JsonNode view =
          Form.view(
              new Form.Place(payload.getChannelId(), null, null),
              Report.EMPTY,
              neighbours.failureModes());
      return calls
              .within(TO_ANSWER, "Opening a Slack form", () -> open(payload.getTriggerId(), view))
              .isPresent()
          ? Response.ok()
          : privately("The form did not open. Try again.");
    }
    String state =
        calls
            .within(TO_ANSWER, "Counting rows for Slack", overview::text)
            .orElseGet(
                () ->
                    "I am still counting the rows of " + overview.link() + ". Ask again shortly.");
    String command = Mrkdwn.escape(payload.getCommand());
    return privately(
        word.equals("status")
            ? state
            : state
                + "\n`"
                + command
                + "` opens an empty form, and `"
                + command
                + " status` shows this. To file a thread, react with :"
                + settings.reaction()
                + ": or mention me in it.");
  }

  private Response submission(ViewSubmissionPayload payload) {
    Form.Place place = Form.Place.of(payload.getView());
    Report report = Conversation.masked(Form.read(payload.getView()));
    if (!settings.allows(place.channel())) {
      return stayOpen(Form.QUESTION, WRONG_CHANNEL);
    }
    if (report.question().isBlank()) {
      return stayOpen(Form.QUESTION, "Write what was asked: it is the row's input.");
    }
    List<String> advice =
        report.note().isBlank()
            ? List.of("Say what a right answer contains.")
            : neighbours.lint().apply(report.note());
    if (!advice.isEmpty()
        && !Form.sendAnyway(payload.getView())
        && firstAdvice(place, report.note())) {
      return stayOpen(
          Form.NOTE, String.join(" ", advice) + " To keep it as it is, tick \"Send it anyway\".");
    }
    try {
      enqueue(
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
          Form.QUESTION,
          "evalsync could not store this just now. Send it again; a repeat does no harm.");
    }
  }

  /** Somebody who has read the advice and sends the same note again means it. */
  private synchronized boolean firstAdvice(Form.Place place, String note) {
    if (advised.size() >= ADVICE_KEPT) {
      advised.remove(advised.iterator().next());
    }
    return advised.add(place.form() + Hashes.sha256(note));
  }

  private JsonNode open(String trigger, JsonNode view) throws WebApi.RefusedException {
    return api.call("views.open", Map.of("trigger_id", trigger, "view", Json.write(view)));
  }

  private void enqueue(Reported reported) {
    Callable<Reported> store =
        () -> {
          ledger.send(Topic.INCIDENTS, reported);
          return reported;
        };
    if (calls.within(TO_ANSWER, "Storing an incident from Slack", store).isEmpty()) {
      throw new CannotFinishException(
          "Kafka did not confirm the incident in time. Send it again; a repeat does no harm.");
    }
  }

  private static Response stayOpen(String block, String error) {
    ObjectNode reply = Json.object().put("response_action", "errors");
    reply.putObject("errors").put(block, error);
    return Response.json(200, Json.write(reply));
  }

  private static Response privately(String text) {
    return Response.json(
        200, Json.write(Json.object().put("response_type", "ephemeral").put("text", text)));
  }
}
