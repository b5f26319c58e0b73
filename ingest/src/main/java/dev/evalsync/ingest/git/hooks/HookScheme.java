package dev.evalsync.ingest.git.hooks;

import static dev.evalsync.ingest.source.HookSignatures.hexHmac;
import static dev.evalsync.ingest.source.HookSignatures.same;

import dev.evalsync.ingest.source.HookSignatures;
import dev.evalsync.schemas.Secret;
import java.time.Instant;
import java.util.Base64;
import java.util.stream.Stream;

/** How each host names its event and signs its request. */
enum HookScheme {
  /** Forgejo too. Both also send GitHub's headers, so they come first. */
  GITEA,
  GITLAB,
  BITBUCKET,
  GITHUB;

  private static final String SIGNING_TOKEN = "whsec_";

  static HookScheme of(HookRequest request) {
    // GitHub sends Bitbucket's X-Hub-Signature too, for SHA-1.
    boolean notBitbucket =
        BITBUCKET.event(request).isEmpty() && !GITHUB.signature(request).isEmpty();
    return Stream.of(values())
        .filter(scheme -> !(scheme.event(request) + scheme.signature(request)).isEmpty())
        .filter(scheme -> !(scheme == BITBUCKET && notBitbucket))
        .findFirst()
        .orElse(GITHUB);
  }

  String event(HookRequest request) {
    return switch (this) {
      case GITEA -> request.header("X-Forgejo-Event", "X-Gitea-Event");
      case GITLAB -> request.header("X-Gitlab-Event");
      case BITBUCKET -> request.header("X-Event-Key");
      case GITHUB -> request.header("X-GitHub-Event");
    };
  }

  private String signature(HookRequest request) {
    return switch (this) {
      case GITEA -> request.header("X-Forgejo-Signature", "X-Gitea-Signature");
      case GITLAB -> request.header("X-Gitlab-Token", "webhook-signature");
      case BITBUCKET -> request.header("X-Hub-Signature");
      case GITHUB -> request.header("X-Hub-Signature-256");
    };
  }

  boolean verifies(HookRequest request, Secret secret, Instant now) {
    String offered = signature(request);
    return switch (this) {
      // In a form-encoded request, Gitea signs the JSON inside, and GitHub the whole body.
      case GITEA -> same(offered, hexHmac(secret, "", request.payload()));
      case GITLAB -> secret.matches(offered) || signedByGitLab(request, secret, now);
      case BITBUCKET, GITHUB -> same(offered, "sha256=" + hexHmac(secret, "", request.body()));
    };
  }

  private static boolean signedByGitLab(HookRequest request, Secret secret, Instant now) {
    String time = request.header("webhook-timestamp");
    if (!HookSignatures.isRecent(time, now)
        || !secret.reveal().matches(SIGNING_TOKEN + "[A-Za-z0-9+/]{2,}={0,2}")) {
      return false;
    }
    byte[] key;
    try {
      key = Base64.getDecoder().decode(secret.reveal().substring(SIGNING_TOKEN.length()));
    } catch (IllegalArgumentException notASigningToken) {
      return false;
    }
    String prefix = request.header("webhook-id") + "." + time + ".";
    String expected =
        "v1,"
            + Base64.getEncoder().encodeToString(HookSignatures.hmac(key, prefix, request.body()));
    return Stream.of(request.header("webhook-signature").split(" ", -1))
        .anyMatch(offered -> same(offered, expected));
  }
}
