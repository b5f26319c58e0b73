package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Map;

/** What the hosts' APIs have in common: the client, and the sorting of their failures. */
final class HostApi {
  private HostApi() {}

  static RestClient client(HostSettings settings, Map<String, String> headers) {
    return new RestClient(
        RestClient.plain(settings.api()), headers, List.of(settings.token()), settings.network());
  }

  /** The body of a reply that succeeded. */
  static JsonNode require(HttpReply reply, HostSettings settings, String what) {
    if (reply.succeeded()) {
      return reply.json();
    }
    String said =
        "%s did not take %s: %s"
            .formatted(settings.api().getHost(), what, Texts.sentence(reply.summary()));
    // GitHub reports a spent rate limit as 403, and GitLab two updates at once as 409.
    boolean limited =
        reply.retryAfter().isPresent()
            || reply.header("X-RateLimit-Remaining").filter("0"::equals).isPresent()
            || reply.body().contains("rate limit");
    if (limited || reply.isTransientFailure() || reply.status() == 409) {
      throw new CannotFinishException(said);
    }
    throw new InvalidInputException(
        "%s Check git.api_url, and that the token in %s may write to %s."
            .formatted(said, settings.token(), settings.repository()));
  }
}
