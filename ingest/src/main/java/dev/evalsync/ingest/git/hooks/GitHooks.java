package dev.evalsync.ingest.git.hooks;

import dev.evalsync.ingest.source.JsonResponse;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Receives push hooks. A hook only wakes the source, and no data is taken from its body.
 *
 * @param hooks has an entry for each dataset whose hook is on
 * @param requireKafka throws while a push could not be published
 */
public record GitHooks(Map<String, Hook> hooks, Runnable requireKafka, Clock clock) {

  /** A dataset's secret, its watched branch, and what wakes its source. */
  public record Hook(Secret secret, String branch, Runnable wake, Previews previews) {
    public Hook(Secret secret, String branch, Runnable wake) {
      this(secret, branch, wake, Previews.NONE);
    }
  }

  /** The branches that get previews, what wakes their reader, and what wakes their comments. */
  public record Previews(
      Predicate<String> branches, Optional<Runnable> wake, Runnable wakeComments) {
    public static final Previews NONE = new Previews(branch -> false, Optional.empty(), () -> {});
  }

  public void register(RoutesConfig routes) {
    routes.post("/hooks/git/{dataset}", this::receive);
  }

  private void receive(Context request) {
    Hook hook = hooks.get(request.pathParam("dataset"));
    if (hook == null) {
      throw new NotFoundException(
          "This dataset has no push hook. Set git.webhook_secret_env to turn it on.");
    }
    HookRequest delivery = new HookRequest(request);
    HookScheme scheme = HookScheme.of(delivery);
    if (!scheme.verifies(delivery, hook.secret(), clock.instant())) {
      throw new UnauthorizedResponse(
          "The signature is missing, wrong or out of date. Give the hook the secret that is in %s."
              .formatted(hook.secret()));
    }
    String event = scheme.event(delivery);
    List<Runnable> woken = new ArrayList<>();
    if (PushEvents.mayHaveMoved(hook.branch()::equals, event, delivery)) {
      woken.add(hook.wake());
    }
    hook.previews()
        .wake()
        .filter(unused -> PushEvents.mayHaveMoved(hook.previews().branches(), event, delivery))
        .ifPresent(woken::add);
    if (PushEvents.isAboutARequest(event)) {
      hook.previews().wakeComments().run();
    }
    boolean moved = !woken.isEmpty();
    if (moved) {
      woken.forEach(Runnable::run);
      requireKafka.run();
    }
    // GitLab switches a hook off after some replies that are not 2xx.
    HttpStatus status = moved ? HttpStatus.ACCEPTED : HttpStatus.OK;
    JsonResponse.send(request, status, Json.object().put("status", moved ? "fetching" : "ignored"));
  }
}
