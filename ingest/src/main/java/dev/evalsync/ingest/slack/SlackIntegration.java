package dev.evalsync.ingest.slack;

import com.slack.api.bolt.App;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.ingest.reply.DashboardLinks;
import dev.evalsync.ingest.reply.TopicListener;
import dev.evalsync.ingest.slack.intake.DatasetOverview;
import dev.evalsync.ingest.slack.intake.IncidentFiler;
import dev.evalsync.ingest.slack.intake.IncidentPublisher;
import dev.evalsync.ingest.slack.intake.IntakeContext;
import dev.evalsync.ingest.slack.intake.IntakeDependencies;
import dev.evalsync.ingest.slack.intake.RequestHandlers;
import dev.evalsync.ingest.slack.replies.GateNotifier;
import dev.evalsync.ingest.slack.replies.ReplySender;
import dev.evalsync.ingest.slack.replies.ReplyTexts;
import dev.evalsync.ingest.slack.replies.RowNotifier;
import dev.evalsync.ingest.slack.replies.ThreadStore;
import dev.evalsync.ingest.slack.transport.InstallationCheck;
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
import io.javalin.http.Handler;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Starts the parts of Slack intake and its replies. Nothing here waits for Slack, so the service
 * can start while Slack is down.
 *
 * <pre>
 * Slack ─► RequestHandlers ─► incidents ─► IncidentFiler ─► changes
 *                                 ▲        RowNotifier, GateNotifier
 *           results, examples ────┘             └─► threads ─► ReplySender ─► Slack
 * </pre>
 */
public record SlackIntegration(
    SlackSettings settings,
    IntakeDependencies dependencies,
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
  public Optional<Handler> start(Consumer<AutoCloseable> started) {

    String dataset = settings.dataset();
    Sender sender = cluster.sender();
    TimeLimitedCalls calls = new TimeLimitedCalls();
    SlackApi api = new SlackApi(settings, calls);
    ThreadStore threads = new ThreadStore(cluster, dataset, sender);
    DatasetOverview overview = new DatasetOverview(cluster, dataset, links);
    IntakeContext intake = new IntakeContext(settings, api, threads, calls, dependencies, clock);
    Stream.of(sender, api, threads, overview, calls).forEach(started);

    ReplyTexts texts = new ReplyTexts(links, dataset);
    IncidentFiler filer =
        new IncidentFiler(intake, new IncidentPublisher(intake, log, texts), texts);
    RowNotifier notifier = new RowNotifier(dataset, threads, texts, clock);
    GateNotifier gates = new GateNotifier(dataset, settings.alertsChannel(), threads, links, clock);
    Alert filingAlert = alerts.of(dataset, "slack/filing");
    TopicListener.Handler file =
        event ->
            alertOnFailure(
                filingAlert, () -> handleIncident(event, threads, filer, notifier, gates));
    started.accept(listen(Topic.INCIDENTS_GROUP, Map.of(Topic.INCIDENTS, Incident.class), file));
    started.accept(
        listen(
            "slack-news",
            Map.of(Topic.RESULTS, RunEvent.class, Topic.EXAMPLES, RowEvent.class),
            event -> {
              notifier.relay(event);
              gates.relay(event);
            }));
    ReplySender replies = new ReplySender(api, threads, clock);
    Alert replyAlert = alerts.of(dataset, "slack/replies");
    TopicListener.Handler deliver =
        event -> {
          if (event instanceof ThreadEvent.Reply reply && reply.dataset().equals(dataset)) {
            alertOnFailure(replyAlert, () -> replies.deliver(reply));
          }
        };
    started.accept(listen("slack-replies", Map.of(Topic.THREADS, ThreadEvent.class), deliver));

    started.accept(new InstallationCheck(api, alerts.of(dataset, "slack/app")).start());
    App app = new RequestHandlers(intake, overview).app();
    started.accept(app.executorService()::shutdownNow);
    Alert socketAlert = alerts.of(dataset, "slack/socket");
    settings
        .appToken()
        .map(token -> new SocketModeConnection(api, token, app, socketAlert).start())
        .ifPresent(started);
    return settings.signingSecret().map(secret -> new SlackHook(secret, app, clock));
  }

  private void handleIncident(
      Event event,
      ThreadStore threads,
      IncidentFiler filer,
      RowNotifier notifier,
      GateNotifier gates) {
    if (!event.dataset().equals(settings.dataset())) {
      throw new InvalidInputException(
          "The incident is for %s, and slack.dataset is now %s."
              .formatted(event.dataset(), settings.dataset()));
    }
    threads.catchUp();
    if (event instanceof Incident.Reported reported) {
      filer.file(reported);
    } else if (event instanceof Incident.RowJudged judged) {
      notifier.judged(judged);
    } else if (event instanceof Incident.RowChanged changed) {
      notifier.changed(changed);
    } else if (event instanceof Incident.RunJudged judged) {
      gates.judged(judged);
    }
  }

  /** Runs the work, and raises the alert while it has to be retried. */
  private static void alertOnFailure(Alert alert, Runnable work) {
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
    TopicListener listener = new TopicListener(cluster, group, topics, handler, deadLetters);
    listener.start();
    return listener;
  }
}
