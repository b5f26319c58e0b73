package dev.evalsync.ingest.langsmith;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.http.HttpReply;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.hosted.ReadModifyWrite;
import dev.evalsync.ingest.hosted.VendorErrors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** LangSmith's API at one address, with one key. It is safe to share. */
final class LangSmithApi {
  private static final String V1 = "/api/v1";

  private final LangSmithAccount account;
  private final String root;
  private final RestClient rest;
  final VendorErrors errors;
  // The path prefixes to try. Once the server has answered under one, only that one is kept.
  private volatile List<String> prefixes;

  LangSmithApi(LangSmithAccount account) {
    this.account = account;
    String base = RestClient.plain(account.baseUrl());
    this.root = base.replaceFirst("(?<!/)(/api)?(/v1)?$", "");
    this.errors = new VendorErrors("LangSmith", root, this::advice);
    String given = base.substring(root.length());
    this.prefixes = Stream.of(given.endsWith("/v1") ? given : V1, given).distinct().toList();
    Map<String, String> headers = new HashMap<>(Map.of("x-api-key", account.key().reveal()));
    account.workspace().ifPresent(id -> headers.put("x-tenant-id", id));
    this.rest = new RestClient(root, headers, List.of(account.key()), account.network());
  }

  HttpReply get(String path) {
    HttpReply reply = null;
    for (String prefix : prefixes) {
      reply = rest.get(prefix + path);
      // A self-hosted server answers an unknown route with its web page.
      if (reply.succeeded() && reply.body().stripLeading().matches("(?s)[\\[{].*")) {
        prefixes = List.of(prefix);
        return reply;
      }
      if (reply.status() != 404 && reply.status() != 405 && !reply.succeeded()) {
        return reply;
      }
    }
    return requireNonNull(reply);
  }

  HttpReply getV2(String path) {
    return rest.get("/api/v2" + path);
  }

  /** Fetches a URL from a hook's body, but only if it is on the configured server. */
  Optional<JsonNode> getIfOwn(String url) {
    String path = url.startsWith(root + "/") ? url.substring(root.length()) : "";
    if (!path.matches("(/[\\w-][\\w.-]*)+(\\?([\\w.~=&+/:,-]|%\\p{XDigit}{2})*)?")) {
      return Optional.empty();
    }
    // Without the key, since such a URL carries its own signature.
    HttpReply reply = new RestClient(root, Map.of(), List.of(), account.network()).get(path);
    return Optional.of(reply.json()).filter(value -> reply.succeeded() && value.isObject());
  }

  HttpReply send(String method, String path, @Nullable JsonNode body) {
    return rest.send(method, prefixes.get(0) + path, body);
  }

  HttpReply overwrite(String method, String path, JsonNode body) {
    return ReadModifyWrite.send(rest, method, prefixes.get(0) + path, body);
  }

  /** The list that a call answered with. */
  JsonNode array(HttpReply reply, String doing) {
    JsonNode list = reply.json();
    if (!reply.succeeded() || !list.isArray()) {
      throw errors.failure(reply, doing);
    }
    return list;
  }

  private String advice(int status) {
    return switch (status) {
      case 401 ->
          "It refused the key in %s. Check that the key is whole and has not expired."
              .formatted(account.key());
      case 403 ->
          "The key in "
              + account.key()
              + " is not allowed to. It may belong to another region (set LANGSMITH_ENDPOINT or"
              + " base_url, such as https://eu.api.smith.langchain.com), need a workspace"
              + " (LANGSMITH_WORKSPACE_ID or workspace_id), or lack the permission.";
      case 429 -> "Its rate limit or the plan's quota is spent. Try again later.";
      default -> "Check that the base URL is that of the API, not of the web pages.";
    };
  }

  @Override
  public String toString() {
    return "LangSmith at " + root;
  }
}
