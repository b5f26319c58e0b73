package dev.evalsync.app.service;

import static java.util.Objects.requireNonNull;

import dev.evalsync.app.config.DatasetConfig;
import dev.evalsync.app.config.GitConfig;
import dev.evalsync.ingest.SourcePoller;
import dev.evalsync.ingest.git.GitHooks;
import java.util.HashMap;
import java.util.Map;

/** Starts what git datasets have beside their source. */
final class GitWiring {
  private GitWiring() {}

  static void start(Wiring wiring, Map<String, SourcePoller> pollers) {
    Map<String, GitHooks.Hook> hooks = new HashMap<>();
    for (DatasetConfig dataset : wiring.config().datasets()) {
      if (dataset.source().orElse(null) instanceof GitConfig git) {
        SourcePoller poller = requireNonNull(pollers.get(dataset.name()));
        git.hookSecret()
            .ifPresent(
                secret -> hooks.put(dataset.name(), new GitHooks.Hook(secret, poller::wake)));
      }
    }
    wiring.parts().addRoutes(new GitHooks(hooks)::register);
  }
}
