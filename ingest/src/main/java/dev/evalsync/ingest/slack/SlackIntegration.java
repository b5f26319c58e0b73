package dev.evalsync.ingest.slack;

import com.slack.api.bolt.App;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.reply.TopicListener;
import dev.evalsync.ingest.slack.intake.DatasetOverview;
import dev.evalsync.ingest.slack.intake.IncidentFiler;
import dev.evalsync.ingest.slack.intake.IncidentPublisher;
import dev.evalsync.ingest.slack.intake.IntakeDependencies;
import dev.evalsync.ingest.slack.intake.RequestHandlers;
import dev.evalsync.ingest.slack.replies.ReplySender;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.replies.RowNotifier;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.SlackApi;
import dev.evalsync.ingest.slack.transport.SlackHook;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.ingest.slack.transport.SocketModeConnection;
import dev.evalsync.ingest.slack.transport.TimeLimitedCalls;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Incident;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Sender;
import dev.evalsync.topics.Topic;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Puts Slack intake together. Nothing here waits for Slack, so the service starts while it is down.
 *
 * <pre>
 * Slack ─► Requests ─► incidents ─► Filing, RowNews ─► threads ─► Replies ─► Slack
 *    results, examples ─────┘          └─► changes
 * </pre>
 */
public record SlackIntegration(
    SlackSettings settings,
    IntakeDependencies neighbours,
    Cluster cluster,
    ChangeLog log,
    DashboardLinks links,
    Alerts alerts,
    DeadLetters deadLetters,
    Clock clock) {
  /**
   * Starts it, and returns the handler of the HTTP hook if that is on.
   *
   * @param started is given each part, to be closed in the opposite order
   */
  public Optional<io.javalin.http.Handler> start(Consumer<AutoCloseable> started) {

    String dataset = settings.dataset();
    Sender sender = cluster.sender();
    TimeLimitedCalls calls = new TimeLimitedCalls();
    SlackApi api = new SlackApi(settings, calls);
    ThreadStore ledger = new ThreadStore(cluster, dataset, sender);
    DatasetOverview overview = new DatasetOverview(cluster, dataset, links);
    RequestHandlers requests =
        new RequestHandlers(settings, api, ledger, overview, neighbours, calls, clock);
    Stream.of(sender, api, ledger, overview, calls).forEach(started);

    ReplyTexts wording = new ReplyTexts(links, dataset);
    IncidentFiler filing =
        new IncidentFiler(
            api,
            ledger,
            neighbours,
            calls,
            new IncidentPublisher(ledger, log, neighbours, calls, wording));
    RowNotifier news = new RowNotifier(dataset, ledger, wording);
    Alert filingAlert = alerts.of(dataset, "slack/filing");
    started.accept(
        listen(
            Topic.INCIDENTS_GROUP,
            Map.of(Topic.INCIDENTS, Incident.class),
            event -> watching(filingAlert, () -> decide(event, ledger, filing, news))));
    started.accept(
        listen(
            "slack-news",
            Map.of(Topic.RESULTS, RunEvent.class, Topic.EXAMPLES, RowEvent.class),
            news::relay));
    ReplySender replies = new ReplySender(api, ledger, clock);
    Alert replyAlert = alerts.of(dataset, "slack/replies");
    started.accept(
        listen(
            "slack-replies",
            Map.of(Topic.THREADS, ThreadEvent.class),
            event -> {
              if (event instanceof ThreadEvent.Reply reply && reply.dataset().equals(dataset)) {
                watching(replyAlert, () -> replies.deliver(reply));
              }
            }));

    App app = requests.app();
    started.accept(app.executorService()::shutdownNow);
    settings
        .appToken()
        .ifPresent(
            token ->
                started.accept(
                    new SocketModeConnection(token, app, alerts.of(dataset, "slack/socket"))
                        .start()));
    return settings.signingSecret().map(secret -> new SlackHook(secret, app, clock));
  }

  private void decide(Event event, ThreadStore ledger, IncidentFiler filing, RowNotifier news) {
    if (!event.dataset().equals(settings.dataset())) {
      throw new InvalidInputException(
          "The incident is for %s, and slack.dataset is now %s."
              .formatted(event.dataset(), settings.dataset()));
    }
    ledger.catchUp();
    if (event instanceof Incident.Reported reported) {
      filing.file(reported);
    } else if (event instanceof Incident.RowJudged judged) {
      news.judged(judged);
    } else if (event instanceof Incident.RowChanged changed) {
      news.changed(changed);
    }
  }

  /** Does the work, and shows why if it has to be tried again. */
  private static void watching(Alert alert, Runnable work) {
    try {
      work.run();
    } catch (CannotFinishException e) {
      alert.raise(e.getMessage() + " Nothing is lost, and it is tried again.");
      throw e;
    }
    alert.clear();
  }

  private TopicListener listen(
      String group, Map<Topic, Class<? extends Event>> topics, TopicListener.Handler handler) {
    return new TopicListener(cluster, group, topics, handler, deadLetters).start();
  }
}
