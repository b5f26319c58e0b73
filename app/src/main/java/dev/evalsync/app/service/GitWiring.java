package dev.evalsync.app.service;

import static java.util.Objects.requireNonNull;

import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.GitConfig;
import dev.evalsync.ingest.Listener;
import dev.evalsync.ingest.SourcePoller;
import dev.evalsync.ingest.git.Notices;
import dev.evalsync.ingest.git.hooks.GitHooks;
import dev.evalsync.ingest.git.hosts.CommitStatuses;
import dev.evalsync.ingest.git.hosts.GitHost;
import dev.evalsync.ingest.git.hosts.HostSettings;
import dev.evalsync.ingest.git.writeback.ProposalBranch;
import dev.evalsync.ingest.git.writeback.SlackRows;
import dev.evalsync.ingest.git.writeback.WriteBack;
import dev.evalsync.schemas.Hashes;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.topics.Sender;
import dev.evalsync.schemas.topics.Topic;
import java.net.URI;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Starts what git datasets have beside their source: hooks, commit statuses and write-back. */
final class GitWiring {
  private GitWiring() {}

  static void start(Wiring wiring, Map<String, SourcePoller> pollers) {
    Map<String, GitConfig> datasets = new LinkedHashMap<>();
    Map<String, GitHooks.Hook> hooks = new HashMap<>();
    for (DatasetConfig dataset : wiring.config().datasets()) {
      if (dataset.source().orElse(null) instanceof GitConfig git) {
        datasets.put(dataset.name(), git);
        SourcePoller poller = requireNonNull(pollers.get(dataset.name()));
        git.hookSecret()
            .map(secret -> new GitHooks.Hook(secret, git.settings().branch(), poller::wake))
            .ifPresent(hook -> hooks.put(dataset.name(), hook));
      }
    }
    wiring.parts().addRoutes(new GitHooks(hooks, wiring.clock())::register);
    if (!datasets.isEmpty()) {
      Sender sender = wiring.parts().add(wiring.cluster().sender());
      Consumer<StatusEvent> status = event -> sender.send(Topic.STATUS, event).join();
      startStatuses(wiring, datasets, new Notices("commit-status", status, wiring.clock()));
      startWriteBack(wiring, datasets, new Notices("write-back", status, wiring.clock()));
    }
  }

  /** Each host has a listener of its own, so that one that is down holds up no other. */
  private static void startStatuses(
      Wiring wiring, Map<String, GitConfig> datasets, Notices notices) {
    Map<URI, Map<String, CommitStatuses.Watched>> byHost = new HashMap<>();
    datasets.forEach(
        (name, git) -> {
          if (git.commitStatus()) {
            HostSettings host = git.host().orElseThrow();
            byHost
                .computeIfAbsent(host.api(), api -> new HashMap<>())
                .put(name, new CommitStatuses.Watched(GitHost.of(host), git.settings().branch()));
          } else {
            notices.clear(name);
          }
        });
    byHost.forEach(
        (api, watched) ->
            listen(
                wiring,
                "commit-status-" + Hashes.sha256(api.toString()).substring(0, 8),
                Map.of(Topic.RESULTS, RunEvent.class),
                new CommitStatuses(watched, wiring.links(), notices, wiring.clock())));
  }

  private static void startWriteBack(
      Wiring wiring, Map<String, GitConfig> datasets, Notices notices) {
    Map<String, WriteBack> running = new HashMap<>();
    datasets.forEach(
        (name, git) -> {
          if (git.writeBack()) {
            running.put(name, wiring.parts().add(writeBack(wiring, name, git, notices).start()));
          } else {
            notices.clear(name);
          }
        });
    if (!running.isEmpty()) {
      listen(
          wiring,
          "git-write-back",
          Map.of(Topic.EXAMPLES, RowEvent.class, Topic.STATUS, StatusEvent.class),
          event -> {
            WriteBack writeBack = running.get(event.dataset());
            if (writeBack != null
                && (event instanceof RowEvent || event instanceof StatusEvent.SourceRead)) {
              writeBack.wake();
            }
          });
    }
  }

  private static WriteBack writeBack(Wiring wiring, String name, GitConfig git, Notices notices) {
    ProposalBranch branch =
        new ProposalBranch(
            name,
            git.settings(),
            wiring.config().dataset(name).fields(),
            (row, earlier) ->
                wiring.config().rule(wiring.config().dataset(name)).apply(row, earlier).example(),
            // No dataset's name has a plus.
            wiring.folder().source(name + "+write-back"),
            wiring.clock());
    return new WriteBack(
        name,
        branch,
        new SlackRows(wiring.cluster(), name),
        git.host().map(GitHost::of),
        git.poll(),
        notices);
  }

  private static void listen(
      Wiring wiring,
      String group,
      Map<Topic, Class<? extends Event>> topics,
      Listener.Handler handler) {
    wiring
        .parts()
        .add(new Listener(wiring.cluster(), group, topics, handler, wiring.deadLetters()).start());
  }
}
