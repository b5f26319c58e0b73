package dev.evalsync.ingest.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Hashes;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;

/** The checks that the signed hooks of git hosts and Slack have in common. */
public final class HookSignatures {
  private static final Duration REPLAY_WINDOW = Duration.ofMinutes(5);

  private HookSignatures() {}

  /** Whether a timestamp in epoch seconds is within five minutes of {@code now}. */
  public static boolean isRecent(String timestamp, Instant now) {
    return timestamp.matches("\\d{1,12}")
        && Math.abs(Long.parseLong(timestamp) - now.getEpochSecond()) <= REPLAY_WINDOW.toSeconds();
  }

  /** The HMAC-SHA256 of {@code prefix} followed by {@code body}. */
  public static byte[] hmac(byte[] key, String prefix, byte[] body) {
    byte[] start = prefix.getBytes(UTF_8);
    return Hashes.hmac(
        key, ByteBuffer.allocate(start.length + body.length).put(start).put(body).array());
  }

  public static String hexHmac(Secret secret, String prefix, byte[] body) {
    return HexFormat.of().formatHex(hmac(secret.reveal().getBytes(UTF_8), prefix, body));
  }

  /** Compares in constant time. */
  public static boolean same(String offered, String expected) {
    return MessageDigest.isEqual(offered.getBytes(UTF_8), expected.getBytes(UTF_8));
  }
}
