package dev.evalsync.ingest.git.hooks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Hashes;
import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.HexFormat;
import java.util.stream.Stream;

/** How each host names its event and proves that it sent it. All compare in constant time. */
enum HookScheme {
  /** Forgejo too. Both also send GitHub's headers, so they come first. */
  GITEA,
  GITLAB,
  BITBUCKET,
  GITHUB;

  private static final String SIGNING_TOKEN = "whsec_";
  private static final Duration TOLERANCE = Duration.ofMinutes(5);

  static HookScheme of(HookRequest delivery) {
    return Stream.of(values())
        .filter(scheme -> !(scheme.event(delivery) + scheme.signature(delivery)).isEmpty())
        // GitHub has X-Hub-Signature too, for SHA-1.
        .filter(
            scheme ->
                scheme != BITBUCKET
                    || GITHUB.signature(delivery).isEmpty()
                    || !scheme.event(delivery).isEmpty())
        .findFirst()
        .orElse(GITHUB);
  }

  String event(HookRequest delivery) {
    return switch (this) {
      case GITEA -> delivery.header("X-Forgejo-Event", "X-Gitea-Event");
      case GITLAB -> delivery.header("X-Gitlab-Event");
      case BITBUCKET -> delivery.header("X-Event-Key");
      case GITHUB -> delivery.header("X-GitHub-Event");
    };
  }

  private String signature(HookRequest delivery) {
    return switch (this) {
      case GITEA -> delivery.header("X-Forgejo-Signature", "X-Gitea-Signature");
      case GITLAB -> delivery.header("X-Gitlab-Token", "webhook-signature");
      case BITBUCKET -> delivery.header("X-Hub-Signature");
      case GITHUB -> delivery.header("X-Hub-Signature-256");
    };
  }

  boolean proves(HookRequest delivery, Secret secret, Instant now) {
    String offered = signature(delivery);
    return switch (this) {
      // Of a form, Gitea signs the JSON inside and GitHub the encoded body.
      case GITEA -> same(offered, hex(secret, delivery.payload()));
      case GITLAB -> secret.matches(offered) || signedByGitLab(delivery, secret, now);
      case BITBUCKET, GITHUB -> same(offered, "sha256=" + hex(secret, delivery.body()));
    };
  }

  private static boolean signedByGitLab(HookRequest delivery, Secret secret, Instant now) {
    String time = delivery.header("webhook-timestamp");
    if (!time.matches("\\d{1,12}")
        || Math.abs(Long.parseLong(time) - now.getEpochSecond()) > TOLERANCE.toSeconds()
        || !secret.reveal().matches(SIGNING_TOKEN + "[A-Za-z0-9+/]{2,}={0,2}")) {
      return false;
    }
    byte[] key;
    try {
      key = Base64.getDecoder().decode(secret.reveal().substring(SIGNING_TOKEN.length()));
    } catch (IllegalArgumentException notASigningToken) {
      return false;
    }
    ByteArrayOutputStream message = new ByteArrayOutputStream();
    message.writeBytes((delivery.header("webhook-id") + "." + time + ".").getBytes(UTF_8));
    message.writeBytes(delivery.body());
    String expected =
        "v1," + Base64.getEncoder().encodeToString(Hashes.hmac(key, message.toByteArray()));
    return Stream.of(delivery.header("webhook-signature").split(" ", -1))
        .anyMatch(offered -> same(offered, expected));
  }

  private static String hex(Secret secret, byte[] message) {
    return HexFormat.of().formatHex(Hashes.hmac(secret.reveal().getBytes(UTF_8), message));
  }

  private static boolean same(String offered, String expected) {
    return MessageDigest.isEqual(offered.getBytes(UTF_8), expected.getBytes(UTF_8));
  }
}
