package dev.evalsync.ingest.git.hosts;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.RestClient.Reply;
import dev.evalsync.ingest.git.Authorities;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the hosts' APIs have in common: the client, and the sorting of their failures. */
final class HostApi {
  private HostApi() {}

  static RestClient client(HostSettings settings, Map<String, String> headers) {
    // The HTTP client would refuse it too, and quote it.
    if (!settings.token().reveal().matches("\\p{Graph}+")) {
      throw new InvalidInputException(
          settings.token()
              + " holds a space, a line break or another character that no token has. Copy the"
              + " token again.");
    }
    HttpClient http =
        settings
            .authorities()
            .map(
                file ->
                    HttpClient.newBuilder()
                        .version(HttpClient.Version.HTTP_1_1)
                        .connectTimeout(Duration.ofSeconds(10))
                        .sslContext(Authorities.trusting(file))
                        .build())
            .orElseGet(RestClient::newHttpClient);
    return new RestClient(http, settings.api(), headers, List.of(settings.token()));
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
            || reply.headers().allValues("X-RateLimit-Remaining").contains("0");
    if (limited || reply.status() >= 500 || Set.of(408, 409, 429).contains(reply.status())) {
      throw new CannotFinishException(said);
    }
    throw new InvalidInputException(
        "%s Check git.api_url, and that the token in %s may write to %s."
            .formatted(said, settings.token(), settings.repository()));
  }
}
