package dev.evalsync.ingest.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.Reply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.git.Authorities;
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
        RestClient.plain(settings.api()),
        headers,
        List.of(settings.token()),
        settings.authorities().map(Authorities::trusting));
  }

  /** The body of a reply that succeeded. */
  static JsonNode require(Reply reply, HostSettings settings, String what) {
    if (reply.succeeded()) {
      return reply.json();
    }
    String said =
        "%s did not take %s: %s"
            .formatted(settings.api().getHost(), what, Texts.sentence(reply.summary()));
    // GitHub reports a spent rate limit as 403, and GitLab two updates at once as 409.
    boolean limited =
        reply.headers().firstValue("Retry-After").isPresent()
            || reply.headers().allValues("X-RateLimit-Remaining").contains("0")
            || reply.body().contains("rate limit");
    if (limited || reply.mayPass() || reply.status() == 409) {
      throw new CannotFinishException(said);
    }
    throw new InvalidInputException(
        "%s Check git.api_url, and that the token in %s may write to %s."
            .formatted(said, settings.token(), settings.repository()));
  }
}
