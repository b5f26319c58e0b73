package dev.evalsync.service;

import static java.util.Objects.requireNonNull;

import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.GitConfig;
import dev.evalsync.ingest.git.GitSource;
import dev.evalsync.ingest.git.TargetInGit;
import dev.evalsync.ingest.git.hooks.GitHooks;
import dev.evalsync.ingest.git.previews.BranchReader;
import dev.evalsync.ingest.git.previews.PreviewPoller;
import dev.evalsync.ingest.git.writeback.GitWriteBack;
import dev.evalsync.ingest.git.writeback.PendingReader;
import dev.evalsync.ingest.git.writeback.ProposalBranch;
import dev.evalsync.ingest.hosts.CommitStatuses;
import dev.evalsync.ingest.hosts.GitHost;
import dev.evalsync.ingest.hosts.HostSettings;
import dev.evalsync.ingest.hosts.PreviewComments;
import dev.evalsync.ingest.hosts.RateLimits;
import dev.evalsync.ingest.hosts.UnreadableCommits;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.ingest.reply.Alerts;
import dev.evalsync.ingest.reply.DatasetTopicReader;
import dev.evalsync.ingest.source.ChangeLog;
import dev.evalsync.ingest.source.KafkaProbe;
import dev.evalsync.ingest.source.RowSource;
import dev.evalsync.ingest.source.SourcePoller;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.topics.Topic;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens the git sources, and starts their hooks, commit statuses and write-back. */
final class GitWiring {
  private static final Logger LOG = LoggerFactory.getLogger(GitWiring.class);

  private final RoleContext context;
  private final Alerts alerts;
  private final RateLimits limits;
  private final ChangeLog log;
  private final Map<String, GitConfig> datasets = new LinkedHashMap<>();
  private final Map<URI, Map<String, CommitStatuses.Watched>> statusesByHost = new HashMap<>();

  GitWiring(RoleContext context, Alerts alerts, ChangeLog log) {
    this.log = log;
    this.context = context;
    this.alerts = alerts;
    this.limits = new RateLimits(context.clock());
  }

  /** Call it for each git dataset, before {@link #start}. */
  RowSource open(DatasetConfig dataset, GitConfig git) {
    String name = dataset.name();
    datasets.put(name, git);
    TargetInGit target = dataset.scoring().versioning().inGit();
    if (!git.settings().rerunOn().isEmpty() && target.equals(TargetInGit.NONE)) {
      LOG.warn(
          "{}: rerun_on is set, and the target is not tied to the commit, so a push may be credited"
              + " with an earlier version's answers. Set target.revision_url, or for a chat target"
              + " system_file or prompt_file.",
          name);
    }
    GitSource source =
        new GitSource(git.settings(), target, context.folder().source(name), dataset.reader());
    Alert alert = alerts.of(name, "commit-status");
    if (!git.commitStatus()) {
      alert.clear();
      return source;
    }
    HostSettings host = git.host().orElseThrow();
    CommitStatuses.Watched watched =
        new CommitStatuses.Watched(GitHost.of(host, limits), git.settings().branch(), alert);
    statusesByHost.computeIfAbsent(host.api(), api -> new HashMap<>()).put(name, watched);
    ExecutorService background =
        Executors.newSingleThreadExecutor(job -> new Thread(job, "evalsync-commit-status"));
    context.<AutoCloseable>add(background::shutdownNow);
    return source.onUnreadable(new UnreadableCommits(name, watched, context.links(), background));
  }

  void start(Map<String, SourcePoller> pollers, KafkaProbe kafka) {
    Map<String, GitHooks.Hook> hooks = new HashMap<>();
    Map<String, PreviewComments> comments = new HashMap<>();
    datasets.forEach(
        (name, git) -> {
          SourcePoller poller = requireNonNull(pollers.get(name));
          GitHooks.Previews previews =
              startPreviews(context.config().dataset(name), git, poller, comments);
          git.hookSecret()
              .map(
                  secret ->
                      new GitHooks.Hook(secret, git.settings().branch(), poller::wake, previews))
              .ifPresent(hook -> hooks.put(name, hook));
        });
    context.addRoutes(new GitHooks(hooks, kafka::require, context.clock())::register);
    // Each host has a listener of its own, so that one that is down holds up no other.
    statusesByHost.forEach(
        (api, watched) ->
            context.listen(
                "commit-status-" + Hashes.sha256(api.toString()).substring(0, 8),
                Map.of(Topic.RESULTS, RunEvent.class),
                new CommitStatuses(
                    watched,
                    new CommitStatuses.Progress(this::lastPosted, alerts::send),
                    context.links(),
                    context.clock())));
    if (!comments.isEmpty()) {
      context.listen(
          "preview-comments",
          Map.of(Topic.STATUS, StatusEvent.class),
          event -> {
            if (event instanceof Preview.Summary preview && preview.verdict() != null) {
              Optional.ofNullable(comments.get(event.dataset())).ifPresent(PreviewComments::wake);
            }
          });
    }
    startWriteBack();
  }

  private Optional<StatusEvent.StatusPosted> lastPosted(String dataset) {
    AtomicReference<StatusEvent.StatusPosted> last = new AtomicReference<>();
    try (DatasetTopicReader<StatusEvent> status = status(dataset)) {
      status.catchUp(
          event -> {
            if (event instanceof StatusEvent.StatusPosted posted) {
              last.set(posted);
            }
          });
    }
    return Optional.ofNullable(last.get());
  }

  private DatasetTopicReader<StatusEvent> status(String dataset) {
    return new DatasetTopicReader<>(context.cluster(), Topic.STATUS, dataset, StatusEvent.class);
  }

  /** Adds the dataset to {@code comments} if its host takes any. */
  private GitHooks.Previews startPreviews(
      DatasetConfig dataset,
      GitConfig git,
      SourcePoller watched,
      Map<String, PreviewComments> comments) {
    String name = dataset.name();
    Alert reading = alerts.of(name, "previews");
    Alert commenting = alerts.of(name, "preview-comments");
    boolean on = !git.previews().patterns().isEmpty();
    Optional<PreviewComments> commenter =
        git.host()
            .filter(host -> on && git.commitStatus())
            .flatMap(host -> GitHost.of(host, limits).requests())
            .map(
                requests ->
                    new PreviewComments(
                        name,
                        requests,
                        context.add(status(name)),
                        context.links(),
                        git.poll(),
                        commenting));
    commenter.ifPresentOrElse(
        stage -> {
          context.add(stage).start();
          comments.put(name, stage);
        },
        commenting::clear);
    if (!on) {
      reading.clear();
      return GitHooks.Previews.NONE;
    }
    BranchReader branches =
        new BranchReader(
            name,
            git.settings(),
            dataset.scoring().versioning().inGit(),
            context.folder().source(name + "+previews"),
            dataset.reader());
    PreviewPoller poller =
        new PreviewPoller(
            name,
            git.previews(),
            branches,
            new PreviewPoller.Pipeline(watched, context.add(status(name)), log),
            git.poll(),
            reading,
            context.clock());
    context.add(poller).start();
    return new GitHooks.Previews(
        git.previews()::matches,
        Optional.of(poller::wake),
        () -> commenter.ifPresent(PreviewComments::wake));
  }

  private void startWriteBack() {
    Map<String, GitWriteBack> running = new HashMap<>();
    datasets.forEach(
        (name, git) -> {
          Alert alert = alerts.of(name, "write-back");
          if (git.writeBack()) {
            GitWriteBack writeBack =
                context.add(writeBack(context.config().dataset(name), git, alert));
            writeBack.start();
            running.put(name, writeBack);
          } else {
            alert.clear();
          }
        });
    if (!running.isEmpty()) {
      context.listen(
          "git-write-back",
          Map.of(
              Topic.EXAMPLES,
              RowEvent.class,
              Topic.STATUS,
              StatusEvent.class,
              Topic.EDITS,
              EditEvent.class),
          event -> {
            GitWriteBack writeBack = running.get(event.dataset());
            if (writeBack != null
                && (event instanceof RowEvent
                    || event instanceof EditEvent
                    || event instanceof StatusEvent.SourceRead)) {
              writeBack.wake();
            }
          });
    }
  }

  private GitWriteBack writeBack(DatasetConfig dataset, GitConfig git, Alert alert) {
    String name = dataset.name();
    ProposalBranch branch =
        new ProposalBranch(
            name,
            git.settings(),
            dataset.fields(),
            (row, earlier) -> context.config().rule(dataset).apply(row, earlier).example(),
            // No dataset's name has a plus, so this is not another dataset's folder.
            context.folder().source(name + "+write-back"),
            context.clock());
    return new GitWriteBack(
        name,
        branch,
        new PendingReader(
            context.examples(name),
            context.add(
                new DatasetTopicReader<>(context.cluster(), Topic.EDITS, name, EditEvent.class)),
            closed -> log.append(Topic.EDITS, closed)),
        git.host().map(host -> GitHost.of(host, limits)),
        git.poll(),
        alert);
  }
}
