package dev.evalsync.app.http;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.UnauthorizedResponse;
import java.net.InetAddress;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Who may use the API and the pages. With a token, whoever has it. Without one, programs on this
 * machine; a page of another site, which a browser here could be showing, is refused.
 */
public final class Guard {
  private static final Set<String> OPEN = Set.of("/healthz", "/readyz", "/metrics");
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");

  private final Optional<Secret> token;

  public Guard(Optional<Secret> token) {
    this.token = token;
  }

  /** Refuses an address that others could reach, unless there is a token. */
  public void checkListening(InetAddress address) {
    if (token.isEmpty() && !address.isLoopbackAddress()) {
      throw new InvalidInputException(
          "Listening on "
              + address.getHostAddress()
              + " would let anyone change the datasets. Set EVALSYNC_TOKEN, or leave out --host.");
    }
  }

  void check(Context request) {
    // Hooks prove themselves by signature.
    if (OPEN.contains(request.path()) || request.path().startsWith("/hooks/")) {
      return;
    }
    if (token.isPresent()) {
      String header = requireNonNullElse(request.header("Authorization"), "");
      if (!header.regionMatches(true, 0, "Bearer ", 0, 7)
          || !token.get().matches(header.substring(7).strip())) {
        request.header("WWW-Authenticate", "Bearer");
        throw new UnauthorizedResponse(
            "Send the value of EVALSYNC_TOKEN as \"Authorization: Bearer …\".");
      }
      return;
    }
    String host = requireNonNullElse(request.header("Host"), "");
    String origin = request.header("Origin");
    if (!LOOPBACK.matcher(host).matches() || (origin != null && !origin.equals("http://" + host))) {
      throw new ForbiddenResponse(
          "Without EVALSYNC_TOKEN, only requests to localhost from evalsync's own pages are"
              + " served.");
    }
  }
}
