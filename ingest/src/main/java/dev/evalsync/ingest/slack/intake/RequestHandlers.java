package dev.evalsync.ingest.slack.intake;

import static dev.evalsync.ingest.slack.intake.IntakeContext.RESPONSE_TIMEOUT;
import static java.util.Objects.requireNonNullElse;

import com.slack.api.app_backend.events.payload.Authorization;
import com.slack.api.app_backend.events.payload.EventsApiPayload;
import com.slack.api.app_backend.interactive_components.payload.BlockActionPayload;
import com.slack.api.app_backend.slash_commands.payload.SlashCommandPayload;
import com.slack.api.bolt.App;
import com.slack.api.bolt.AppConfig;
import com.slack.api.bolt.response.Response;
import com.slack.api.model.event.AppMentionEvent;
import com.slack.api.model.event.ReactionAddedEvent;
import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.slack.replies.Place;
import dev.evalsync.ingest.slack.replies.ReplyMessage;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.json.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Answers Slack's requests within its three seconds, over HTTP or Socket Mode. A report is
 * acknowledged once Kafka has it, and is processed later.
 */
public record RequestHandlers(IntakeContext intake, DatasetOverview overview) {
  private static final Pattern ANY = Pattern.compile(".*");

  /** The app has none of Bolt's own middleware, which would need Slack to be up at the start. */
  public App app() {
    AppConfig config =
        AppConfig.builder()
            .slack(intake.api().slack())
            .singleTeamBotToken(intake.settings().botToken().reveal())
            .appInitializersEnabled(false)
            .allEventsApiAutoAckEnabled(true)
            .build();
    App app = new App(config, new ArrayList<>());
    FormHandlers forms = new FormHandlers(intake);
    app.event(ReactionAddedEvent.class, (payload, context) -> reaction(payload));
    app.event(AppMentionEvent.class, (payload, context) -> mention(payload));
    app.messageShortcut(ANY, (request, context) -> forms.shortcut(request.getPayload()));
    app.blockAction(ANY, (request, context) -> button(request.getPayload(), forms));
    app.command(ANY, (request, context) -> command(request.getPayload(), forms));
    app.viewSubmission(ANY, (request, context) -> forms.submission(request.getPayload()));
    // Warm up now, since the first request must be answered within three seconds too.

    intake.calls().inBackground(intake.threads()::catchUp);
    return app.start();
  }

  private Response reaction(EventsApiPayload<ReactionAddedEvent> payload) {
    ReactionAddedEvent event = payload.getEvent();
    ReactionAddedEvent.Item item = event.getItem();
    String name = requireNonNullElse(event.getReaction(), "").split("::", -1)[0];
    if (name.equals(intake.settings().reaction()) && item != null) {
      String user = requireNonNullElse(event.getUser(), "");
      report(payload, Trigger.REACTION, item.getChannel(), item.getTs(), null, user, "");
    }
    return Response.ok();
  }

  private Response mention(EventsApiPayload<AppMentionEvent> payload) {
    AppMentionEvent event = payload.getEvent();
    List<String> self =
        Stream.ofNullable(payload.getAuthorizations())
            .flatMap(List::stream)
            .map(Authorization::getUserId)
            .toList();
    String markup = Mrkdwn.withoutMentionsOf(self, requireNonNullElse(event.getText(), ""));
    String text = new Masker().mask(Mrkdwn.decode(markup).replaceFirst("^[,:]\\s+", ""));
    String user = requireNonNullElse(event.getUser(), requireNonNullElse(event.getBotId(), ""));
    report(
        payload,
        Trigger.MENTION,
        event.getChannel(),
        event.getTs(),
        event.getThreadTs(),
        user,
        text);
    return Response.ok();
  }

  /** Queues the event, if it is about a message in a channel that may report. */
  private void report(
      EventsApiPayload<?> payload,
      Trigger trigger,
      @Nullable String channel,
      @Nullable String ts,
      @Nullable String threadTs,
      String user,
      String text) {
    if (ts != null && channel != null && intake.settings().allows(channel)) {
      String id = requireNonNullElse(payload.getEventId(), UUID.randomUUID().toString());
      String dataset = intake.settings().dataset();
      Instant now = intake.clock().instant();
      intake.enqueue(
          new Reported(
              dataset, id, trigger, channel, ts, threadTs, user, text, Report.EMPTY, now, null));
    }
  }

  private Response button(BlockActionPayload payload, FormHandlers forms) {
    String user = payload.getUser().getId();
    for (BlockActionPayload.Action action : payload.getActions()) {
      Place place = Place.parse(action.getValue());
      if (action.getActionId().startsWith(ReplyMessage.EDIT)) {
        forms.edit(payload.getTriggerId(), place, user);
      } else if (intake.settings().allows(place.channel())) {
        Trigger trigger =
            action.getActionId().startsWith(ReplyMessage.DISCARD) ? Trigger.DISCARD : Trigger.PICK;
        String id = requireNonNullElse(payload.getTriggerId(), UUID.randomUUID().toString());
        intake.enqueue(
            new Reported(
                intake.settings().dataset(),
                id,
                trigger,
                place.channel(),
                place.ts(),
                place.threadTs(),
                user,
                "",
                Report.EMPTY,
                intake.clock().instant(),
                place.choice()));
      }
    }
    return Response.ok();
  }

  private Response command(SlashCommandPayload payload, FormHandlers forms) {
    if (!intake.settings().allows(payload.getChannelId())) {
      return ephemeral(FormHandlers.WRONG_CHANNEL);
    }
    String word = requireNonNullElse(payload.getText(), "").strip().toLowerCase(Locale.ROOT);
    if (Set.of("", "add", "new").contains(word)) {
      return forms.openEmpty(payload.getTriggerId(), payload.getChannelId())
          ? Response.ok()
          : ephemeral("The form did not open. Try again.");
    }
    String slow = "I am still counting the rows of " + overview.link() + ". Ask again shortly.";
    String state =
        intake
            .calls()
            .within(RESPONSE_TIMEOUT, "Counting rows for Slack", overview::text)
            .orElse(slow);
    String help =
        """

        `%1$s` opens an empty form, and `%1$s status` shows this. To file a thread, react with \
        :%2$s: or mention me in it.\
        """
            .formatted(Escape.tags(payload.getCommand()), intake.settings().reaction());
    return ephemeral(word.equals("status") ? state : state + help);
  }

  private static Response ephemeral(String text) {
    return Response.json(
        200, Json.write(Json.object().put("response_type", "ephemeral").put("text", text)));
  }
}
