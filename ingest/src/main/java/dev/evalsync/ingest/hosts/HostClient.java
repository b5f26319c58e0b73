package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.net.URI;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/** Calls a git host by its rules: it waits out rate limits, follows moves and turns pages. */
final class HostClient {
  private static final int REDIRECTS = 5;
  private static final int PAGES = 50;
  private static final Set<Integer> MOVED = Set.of(301, 302, 307, 308);

  private final HostSettings settings;
  private final RateLimits limits;
  private final URI server;
  private final String base;
  private final RestClient client;

  HostClient(HostSettings settings, Map<String, String> headers, RateLimits limits) {
    this.settings = settings;
    this.limits = limits;
    URI api = URI.create(RestClient.plain(settings.api()));
    this.server = api.resolve("/");
    this.base = api.getRawPath();
    this.client =
        new RestClient(
            RestClient.plain(server), headers, List.of(settings.token()), settings.network());
  }

  /** Makes a call that does no harm if it arrives twice, with retries. */
  HttpReply send(String method, String path, @Nullable JsonNode body) {
    try {
      return RestClient.retrying(() -> sendOnce(method, path, body));
    } catch (RestClient.TransientFailure e) {
      // Another type of exception, so that no policy further out tries again.
      throw new CannotFinishException(Texts.rootMessage(e), e);
    }
  }

  /** Throws {@link CannotFinishException} for every reply that may be different later. */
  HttpReply sendOnce(String method, String path, @Nullable JsonNode body) {
    String host = server.getAuthority();
    String at = base + path;
    for (int moves = 0; moves <= REDIRECTS; moves++) {
      limits.requireOpen(host);
      HttpReply reply = client.sendOnce(method, at, body);
      if (limits.note(host, reply) || reply.isTransientFailure()) {
        limits.requireOpen(host);
        throw new RestClient.TransientFailure(
            host + " answered " + Texts.sentence(reply.summary()), Optional.of(reply));
      }
      if (!MOVED.contains(reply.status())) {
        return reply;
      }
      at = movedTo(at, reply);
    }
    throw new InvalidInputException(
        host + " redirects without end. Check git.api_url and git.repository.");
  }

  /** The token must not go to another server. */
  private String movedTo(String from, HttpReply reply) {
    HttpUrl here = HttpUrl.get(RestClient.plain(server) + from);
    HttpUrl there =
        reply
            .header("Location")
            .map(here::resolve)
            .filter(
                url ->
                    url.scheme().equals(here.scheme())
                        && url.host().equals(here.host())
                        && url.port() == here.port())
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        server.getHost()
                            + " redirects to another server, which is not followed. Put the new"
                            + " address in git.api_url."));
    return there.encodedPath() + (there.encodedQuery() == null ? "" : "?" + there.encodedQuery());
  }

  /** Every item of a list. {@code path} has a query, which asks for pages of {@code size}. */
  List<JsonNode> list(String path, int size, String what) {
    Set<JsonNode> items = new LinkedHashSet<>();
    for (int page = 1; page <= PAGES; page++) {
      HttpReply reply = send("GET", path + "&page=" + page, null);
      JsonNode found = require(reply, what);
      boolean more =
          found.size() >= size
              || reply.header("Link").filter(links -> links.contains("rel=\"next\"")).isPresent();
      // Gitea answers every page of a request's comments with all of them.
      if (!items.addAll(found.valueStream().filter(JsonNode::isObject).toList()) || !more) {
        break;
      }
    }
    return List.copyOf(items);
  }

  /** The body of a reply that succeeded. {@code what} names what was sent, for the error. */
  JsonNode require(HttpReply reply, String what) {
    if (reply.succeeded()) {
      return reply.json();
    }
    String said =
        "%s did not take %s: %s".formatted(server.getHost(), what, Texts.sentence(reply.summary()));
    // GitLab answers so to two updates at once.
    if (reply.status() == 409) {
      throw new CannotFinishException(said);
    }
    throw new InvalidInputException(
        "%s Check git.api_url, and that the token in %s may write to %s."
            .formatted(said, settings.token(), settings.repository()));
  }
}
