package dev.evalsync.service.http;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.dashboard.pages.Templates;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Caller;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpStatus;
import io.javalin.http.UnauthorizedResponse;
import java.net.InetAddress;
import java.time.Clock;
import java.util.Optional;
import java.util.regex.Pattern;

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

  private final Optional<Secret> token;
  private final Optional<SessionCookies> sessions;

  public AccessControl(Optional<Secret> token, Clock clock) {
    this.token = token;
    this.sessions = token.map(secret -> new SessionCookies(secret, clock));
  }

  /** Refuses an address that others could reach, unless there is a token. */
  void checkListening(InetAddress address) {
    if (token.isEmpty() && !address.isLoopbackAddress()) {
      throw new InvalidInputException(
          "Listening on "
              + address.getHostAddress()
              + " would let anyone change the datasets. Set EVALSYNC_TOKEN, or leave out --host.");
    }
  }

  void register(RoutesConfig routes) {
    routes.before(this::check);
    if (token.isPresent()) {
      routes.post(SIGN_IN, this::signIn);
    }
  }

  private void check(Context request) {
    String author = request.header("X-Evalsync-Author");
    request.attribute(
        Caller.ATTRIBUTE,
        new Caller(author == null ? null : Texts.shorten(author, 200), false, true));
    if (OPEN.matcher(request.path()).matches() || hasToken(request)) {
      return;
    }
    if (token.isEmpty() && !LOOPBACK.matcher(requireNonNullElse(request.host(), "")).matches()) {
      throw new ForbiddenResponse(
          "Without EVALSYNC_TOKEN, only requests addressed to localhost are served.");
    }
    if (fromAnotherSite(request)) {
      throw new ForbiddenResponse("A page of another site may not use evalsync.");
    }
    if (sessions.isEmpty()
        || sessions.get().isValid(request.cookie(COOKIE))
        || request.path().equals(SIGN_IN)) {
      return;
    }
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

  private boolean hasToken(Context request) {
    String header = requireNonNullElse(request.header("Authorization"), "");
    return token.isPresent()
        && header.regionMatches(true, 0, "Bearer ", 0, 7)
        && token.get().matches(header.substring(7).strip());
  }

  /** A proxy may rewrite the Host header, so the browser's Sec-Fetch-Site is accepted too. */
  private static boolean fromAnotherSite(Context request) {
    String origin = request.header("Origin");
    return origin != null
        && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(request.host())
        && !"same-origin".equals(request.header("Sec-Fetch-Site"));
  }

  private void signIn(Context request) {
    String next =
        Optional.ofNullable(request.formParam("next"))
            .filter(OWN_PATH.asMatchPredicate())
            .orElse("/");
    if (!token.orElseThrow().matches(requireNonNullElse(request.formParam("token"), "").strip())) {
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
                sessions.orElseThrow().create(),
                SessionCookies.LIFETIME.toSeconds(),
                secure ? "; Secure" : ""));
    request.redirect(next, HttpStatus.SEE_OTHER);
  }
}
