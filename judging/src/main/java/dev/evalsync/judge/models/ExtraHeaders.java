package dev.evalsync.judge.models;

import dev.evalsync.http.ServerAddress;
import dev.evalsync.schemas.Secret;
import java.util.Map;

/**
 * The headers that the configuration adds to a server's requests.
 *
 * @param plain from {@code headers}
 * @param secret from {@code headers_env}
 * @param prefixes what stands before a secret, such as "Bearer "
 */
public record ExtraHeaders(
    Map<String, String> plain, Map<String, Secret> secret, Map<String, String> prefixes) {
  public static final ExtraHeaders NONE = new ExtraHeaders(Map.of(), Map.of(), Map.of());

  /** Each header takes the place of any other of its name. */
  public ServerAddress addTo(ServerAddress address) {
    ServerAddress all = address;
    for (Map.Entry<String, String> header : plain.entrySet()) {
      all = all.withHeader(header.getKey(), header.getValue());
    }
    for (Map.Entry<String, Secret> header : secret.entrySet()) {
      all =
          all.withSecretHeader(
              header.getKey(), prefixes.getOrDefault(header.getKey(), ""), header.getValue());
    }
    return all;
  }

  boolean hasAuthorization() {
    return secret.keySet().stream().anyMatch("Authorization"::equalsIgnoreCase);
  }
}
