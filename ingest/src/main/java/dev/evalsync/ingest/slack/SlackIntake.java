package dev.evalsync.ingest.slack;

import com.slack.api.bolt.App;
import dev.evalsync.ingest.Alert;
import dev.evalsync.ingest.Alerts;
import dev.evalsync.ingest.ChangeLog;
import dev.evalsync.ingest.Links;
import dev.evalsync.ingest.Listener;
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
public record SlackIntake(
    SlackSettings settings,
    Neighbours neighbours,
    Cluster cluster,
    ChangeLog log,
    Links links,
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
    Calls calls = new Calls();
    WebApi api = new WebApi(settings, calls);
    Ledger ledger = new Ledger(cluster, dataset, sender);
    Overview overview = new Overview(cluster, dataset, links);
    Requests requests = new Requests(settings, api, ledger, overview, neighbours, calls, clock);
    Stream.of(sender, api, ledger, overview, calls).forEach(started);

    Wording wording = new Wording(links, dataset);
    Filing filing =
        new Filing(
            api, ledger, neighbours, calls, new Outcomes(ledger, log, neighbours, calls, wording));
    RowNews news = new RowNews(dataset, ledger, wording);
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
    Replies replies = new Replies(api, ledger, clock);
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
                    new SocketMode(token, app, alerts.of(dataset, "slack/socket")).start()));
    return settings.signingSecret().map(secret -> new SlackHook(secret, app, clock));
  }

  private void decide(Event event, Ledger ledger, Filing filing, RowNews news) {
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

  private Listener listen(
      String group, Map<Topic, Class<? extends Event>> topics, Listener.Handler handler) {
    return new Listener(cluster, group, topics, handler, deadLetters).start();
  }
}
