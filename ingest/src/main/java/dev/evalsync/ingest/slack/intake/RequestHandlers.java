package dev.evalsync.ingest.slack.intake;

import static java.util.Objects.requireNonNullElse;

import com.slack.api.app_backend.events.payload.Authorization;
import com.slack.api.app_backend.events.payload.EventsApiPayload;
import com.slack.api.app_backend.slash_commands.payload.SlashCommandPayload;
import com.slack.api.bolt.App;
import com.slack.api.bolt.AppConfig;
import com.slack.api.bolt.response.Response;
import com.slack.api.model.event.AppMentionEvent;
import com.slack.api.model.event.ReactionAddedEvent;
import dev.evalsync.formats.Masker;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.Mrkdwn;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.events.Incident.Report;
import dev.evalsync.schemas.events.Incident.Reported;
import dev.evalsync.schemas.events.Incident.Trigger;
import dev.evalsync.schemas.json.Json;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Answers Slack's requests within its three seconds, over HTTP or Socket Mode. A report is
 * acknowledged once Kafka has it, and is processed later.
 */
public final class RequestHandlers {
  private static final Pattern ANY = Pattern.compile(".*");

  private final SlackSettings settings;
  private final SlackApi api;
  private final ThreadStore threads;
  private final DatasetOverview overview;
  private final IncidentQueue queue;
  private final FormHandlers forms;
  private final TimeLimitedCalls calls;
  private final Clock clock;

  public RequestHandlers(
      SlackSettings settings,
      SlackApi api,
      ThreadStore threads,
      DatasetOverview overview,
      IntakeDependencies dependencies,
      TimeLimitedCalls calls,
      Clock clock) {
    this.settings = settings;
    this.api = api;
    this.threads = threads;
    this.overview = overview;
    this.queue = new IncidentQueue(threads, calls);
    this.forms = new FormHandlers(settings, api, queue, dependencies, clock);
    this.calls = calls;
    this.clock = clock;
  }

  /** The app has none of Bolt's own middleware, which would need Slack to be up at the start. */
  public App app() {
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
    app.messageShortcut(ANY, (request, context) -> forms.shortcut(request.getPayload()));
    app.command(ANY, (request, context) -> command(request.getPayload()));
    app.viewSubmission(ANY, (request, context) -> forms.submission(request.getPayload()));
    // Warm up now, since the first request must be answered within three seconds too.
    calls.inBackground(api::self);
    calls.inBackground(threads::catchUp);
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
      queue.put(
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
      queue.put(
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

  private Response command(SlashCommandPayload payload) {
    if (!settings.allows(payload.getChannelId())) {
      return ephemeral(FormHandlers.WRONG_CHANNEL);
    }
    String word = requireNonNullElse(payload.getText(), "").strip().toLowerCase(Locale.ROOT);
    if (Set.of("", "add", "new").contains(word)) {
      return forms.openEmpty(payload.getTriggerId(), payload.getChannelId())
          ? Response.ok()
          : ephemeral("The form did not open. Try again.");
    }
    String state =
        calls
            .within(IncidentQueue.RESPONSE_TIMEOUT, "Counting rows for Slack", overview::text)
            .orElseGet(
                () ->
                    "I am still counting the rows of " + overview.link() + ". Ask again shortly.");
    String help =
        """

        `%1$s` opens an empty form, and `%1$s status` shows this. To file a thread, react with \
        :%2$s: or mention me in it.\
        """
            .formatted(Escape.tags(payload.getCommand()), settings.reaction());
    return ephemeral(word.equals("status") ? state : state + help);
  }

  private static Response ephemeral(String text) {
    return Response.json(
        200, Json.write(Json.object().put("response_type", "ephemeral").put("text", text)));
  }
}
