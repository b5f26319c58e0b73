package dev.evalsync.ingest.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.Secret;
import io.javalin.config.RoutesConfig;
import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Push hooks. A hook only wakes the source; nothing in its body is trusted or used. */
public final class GitHooks {
  private final Map<String, Hook> hooks;

  /** A dataset's secret, and what wakes its source. */
  public record Hook(Secret secret, Runnable wake) {}

  /** {@code hooks} has an entry for each dataset whose hook is on. */
  public GitHooks(Map<String, Hook> hooks) {
    this.hooks = Map.copyOf(hooks);
    hooks.values().forEach(hook -> hook.secret().reveal());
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
    String offered = requireNonNullElse(request.header("X-Hub-Signature-256"), "");
    String expected =
        "sha256=" + HexFormat.of().formatHex(hmac(hook.secret(), request.bodyAsBytes()));
    if (!MessageDigest.isEqual(offered.getBytes(UTF_8), expected.getBytes(UTF_8))) {
      throw new UnauthorizedResponse(
          "The signature is wrong. Give the hook the secret that is in " + hook.secret() + ".");
    }
    hook.wake().run();
    request
        .status(HttpStatus.ACCEPTED)
        .contentType(ContentType.JSON)
        .result("{\"status\":\"fetching\"}");
  }

  private static byte[] hmac(Secret secret, byte[] body) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(new SecretKeySpec(secret.reveal().getBytes(UTF_8), "HmacSHA256"));
      return mac.doFinal(body);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JDK has HMAC-SHA256", e);
    }
  }
}
