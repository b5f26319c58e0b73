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
import java.util.Map;

/**
 * Receives push hooks. A hook only wakes the source, and no data is taken from its body.
 *
 * @param hooks has an entry for each dataset whose hook is on
 * @param requireKafka throws while a push could not be published
 */
public record GitHooks(Map<String, Hook> hooks, Runnable requireKafka, Clock clock) {

  /** A dataset's secret, its watched branch, and what wakes its source. */
  public record Hook(Secret secret, String branch, Runnable wake) {}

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
    boolean moved = PushEvents.mayHaveMoved(hook.branch(), scheme.event(delivery), delivery);
    if (moved) {
      hook.wake().run();
      requireKafka.run();
    }
    // GitLab switches a hook off after some replies that are not 2xx.
    HttpStatus status = moved ? HttpStatus.ACCEPTED : HttpStatus.OK;
    JsonResponse.send(request, status, Json.object().put("status", moved ? "fetching" : "ignored"));
  }
}
