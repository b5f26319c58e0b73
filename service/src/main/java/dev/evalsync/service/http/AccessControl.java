package dev.evalsync.service.http;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.dashboard.pages.Templates;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.rows.Caller;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import java.net.InetAddress;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Who may use the API and the pages. With a token, whoever has it. Without one, programs on this
 * machine; a page of another site, which a browser here could be showing, is refused.
 */
public final class AccessControl {
  private static final String COOKIE = "evalsync_session";
  private static final String SIGN_IN = "/sign-in";
  // Paths that need no token. Hooks are authenticated by their signatures.
  private static final Pattern OPEN =
      Pattern.compile("/healthz|/readyz|/metrics|/hooks/.*|/assets/.*");
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
  private static final Pattern OWN_PATH = Pattern.compile("/(?![/\\\\])\\p{Graph}*");

  private final List<Key> keys;
  private final CallerNames names;

  /** A token, and what it allows. */
  private record Key(Secret token, SessionCookies sessions, boolean mayWrite) {}

  private AccessControl(List<Key> keys, CallerNames names) {
    this.keys = keys;
    this.names = names;
  }

  /**
   * Reads the tokens from {@code secrets}. {@code userHeader} is where a sign-in proxy names the
   * person.
   */
  public static AccessControl of(
      Function<String, Secret> secrets, Optional<String> userHeader, Clock clock) {
    Secret full = secrets.apply("EVALSYNC_TOKEN");
    Secret read = secrets.apply("EVALSYNC_READ_TOKEN");
    if (read.isSet() && (!full.isSet() || full.matches(read.reveal()))) {
      throw new InvalidInputException(
          "EVALSYNC_READ_TOKEN would not keep anyone from writing. Set EVALSYNC_TOKEN too, to"
              + " another value.");
    }
    return new AccessControl(
        Stream.of(
                new Key(full, new SessionCookies(full, clock), true),
                new Key(read, new SessionCookies(read, clock), false))
            .filter(key -> key.token.isSet())
            .toList(),
        new CallerNames(userHeader));
  }

  /** Refuses an address that others could reach, unless there is a token. */
  void checkListening(InetAddress address) {
    if (keys.isEmpty() && !address.isLoopbackAddress()) {
      throw new InvalidInputException(
          "Listening on "
              + address.getHostAddress()
              + " would let anyone change the datasets. Set EVALSYNC_TOKEN, or leave out --host.");
    }
  }

  void register(RoutesConfig routes) {
    routes.before(this::check);
    if (!keys.isEmpty()) {
      routes.get(SIGN_IN, request -> Templates.signIn(request, "/", false));
      routes.post(SIGN_IN, this::signIn);
    }
  }

  private void check(Context request) {
    if (OPEN.matcher(request.path()).matches()) {
      return;
    }
    if (keys.isEmpty() && !LOOPBACK.matcher(requireNonNullElse(request.host(), "")).matches()) {
      throw new ForbiddenResponse(
          "Without EVALSYNC_TOKEN, only requests addressed to localhost are served.");
    }
    boolean writes =
        !request.method().equals(HandlerType.GET) && !request.method().equals(HandlerType.HEAD);
    Optional<Key> bearer = bearer(request);
    // A proxy may add the token to whatever a browser sends, so the token does not vouch for a
    // write.
    if (writes
        ? writtenFromAnotherSite(request)
        : bearer.isEmpty() && fromAnotherSite(request, "Origin")) {
      throw new ForbiddenResponse("A page of another site may not use evalsync.");
    }
    if (request.path().equals(SIGN_IN)) {
      return;
    }
    Optional<Key> key =
        bearer.or(
            () ->
                keys.stream()
                    .filter(one -> one.sessions.isValid(request.cookie(COOKIE)))
                    .findFirst());
    if (key.isEmpty() && !keys.isEmpty()) {
      askForToken(request);
      return;
    }
    boolean mayWrite = key.map(Key::mayWrite).orElse(true);
    request.attribute(Caller.ATTRIBUTE, names.of(request, mayWrite));
    if (writes && !mayWrite) {
      throw new ForbiddenResponse(
          "This token is for reading only. A change needs the one in EVALSYNC_TOKEN.");
    }
  }

  private static void askForToken(Context request) {
    request.header("WWW-Authenticate", "Bearer");
    if (request.path().startsWith("/api/")) {
      throw new UnauthorizedResponse(
          "Send the value of EVALSYNC_TOKEN as \"Authorization: Bearer …\".");
    }
    String asked =
        request.path() + (request.queryString() == null ? "" : "?" + request.queryString());
    Templates.signIn(
        request.status(HttpStatus.UNAUTHORIZED),
        request.method().equals(HandlerType.GET) ? asked : "/",
        false);
    request.skipRemainingHandlers();
  }

  private Optional<Key> bearer(Context request) {
    String header = requireNonNullElse(request.header("Authorization"), "");
    return header.regionMatches(true, 0, "Bearer ", 0, 7)
        ? keyOf(header.substring(7))
        : Optional.empty();
  }

  private Optional<Key> keyOf(String token) {
    return keys.stream().filter(key -> key.token.matches(token.strip())).findFirst();
  }

  /** A program sends none of these headers, and a browser sends at least one with a write. */
  private static boolean writtenFromAnotherSite(Context request) {
    return requireNonNullElse(request.header("Sec-Fetch-Site"), "").endsWith("-site")
        || fromAnotherSite(request, request.header("Origin") == null ? "Referer" : "Origin");
  }

  /** A proxy may rewrite the Host header, so the browser's Sec-Fetch-Site is accepted too. */
  private static boolean fromAnotherSite(Context request, String header) {
    String site = request.header(header);
    return site != null
        && !site.replaceFirst("^https?://([^/]*).*", "$1").equalsIgnoreCase(request.host())
        && !"same-origin".equals(request.header("Sec-Fetch-Site"));
  }

  private void signIn(Context request) {
    String next =
        Optional.ofNullable(request.formParam("next"))
            .filter(OWN_PATH.asMatchPredicate())
            .orElse("/");
    Optional<Key> key = keyOf(requireNonNullElse(request.formParam("token"), ""));
    if (key.isEmpty()) {
      Templates.signIn(request.status(HttpStatus.UNAUTHORIZED), next, true);
      return;
    }
    // Lax, so that a link from Slack or a commit status opens signed in.
    boolean secure = requireNonNullElse(request.header("Origin"), "").startsWith("https:");
    request.header(
        "Set-Cookie",
        "%s=%s; Path=/; Max-Age=%s; HttpOnly; SameSite=Lax%s"
            .formatted(
                COOKIE,
                key.get().sessions.create(),
                SessionCookies.LIFETIME.toSeconds(),
                secure ? "; Secure" : ""));
    request.redirect(next, HttpStatus.SEE_OTHER);
  }
}
