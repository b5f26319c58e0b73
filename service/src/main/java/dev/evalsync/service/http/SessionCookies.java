package dev.evalsync.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Hashes;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The cookie that a browser gets for the token. It holds a signed expiry, and never the token. */
final class SessionCookies {
  static final Duration LIFETIME = Duration.ofDays(14);

  private final Secret token;
  private final Clock clock;

  SessionCookies(Secret token, Clock clock) {
    this.token = token;
    this.clock = clock;
  }

  String create() {
    return signed(clock.instant().plus(LIFETIME).getEpochSecond());
  }

  boolean isValid(@Nullable String cookie) {
    if (cookie == null || !cookie.matches("\\d{1,15}\\.\\w+")) {
      return false;
    }
    long expiry = Long.parseLong(cookie.substring(0, cookie.indexOf('.')));
    return expiry > clock.instant().getEpochSecond()
        && MessageDigest.isEqual(cookie.getBytes(UTF_8), signed(expiry).getBytes(UTF_8));
  }

  private String signed(long expiry) {
    return expiry
        + "."
        + HexFormat.of()
            .formatHex(
                Hashes.hmac(
                    token.reveal().getBytes(UTF_8), ("session until " + expiry).getBytes(UTF_8)));
  }
}
