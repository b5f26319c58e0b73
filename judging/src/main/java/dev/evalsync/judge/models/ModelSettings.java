package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * A model on a server.
 *
 * @param parameters further keys for every request, which win over those that evalsync sets
 */
public record ModelSettings(
    Provider provider,
    URI baseUrl,
    String model,
    Optional<Secret> key,
    ExtraHeaders headers,
    ObjectNode parameters,
    CallPolicy policy,
    Optional<Price> price) {
  /** Differs whenever the URL, the model, a parameter or a plain header does. */
  public String identity() {
    return List.of(provider, baseUrl, model, Json.write(parameters), new TreeMap<>(headers.plain()))
        .toString();
  }

  /** The base URL with a route at the end of its path, unless it is there. Its query stays. */
  ServerAddress at(String route) {
    String path = baseUrl.getRawPath().replaceFirst("/+$", "");
    String server = baseUrl.getScheme() + "://" + baseUrl.getRawAuthority();
    String query = baseUrl.getRawQuery() == null ? "" : "?" + baseUrl.getRawQuery();
    return ServerAddress.of(
        URI.create(server + path + (path.endsWith(route) ? "" : route) + query));
  }

  Endpoint open(Endpoints endpoints, String role, ServerAddress address, Supplier<String> ping) {
    return endpoints.open(role, headers.addTo(address), Optional.of(model), policy, ping);
  }
}
