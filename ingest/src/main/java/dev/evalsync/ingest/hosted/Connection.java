package dev.evalsync.ingest.hosted;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.ingest.RestClient;
import dev.evalsync.ingest.RestClient.Reply;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Json;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A vendor's API, with its keys. It is safe to share. */
public final class Connection {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final HttpClient http = RestClient.newHttpClient();
  private final String base;
  private final Map<String, String> headers;
  private final List<Secret> secrets;
  private final RestClient rest;

  /** {@code secrets} are those in the headers. */
  public Connection(String base, Map<String, String> headers, List<Secret> secrets) {
    for (Secret secret : secrets) {
      // The HTTP client's own complaint would repeat the value.
      if (!secret.reveal().matches("[!-~]+")) {
        throw new InvalidInputException(
            secret + " holds a space or a character that no key has. Copy the key again.");
      }
    }
    this.base = base;
    this.headers = Map.copyOf(headers);
    this.secrets = List.copyOf(secrets);
    this.rest = new RestClient(http, URI.create(base), headers, secrets);
  }

  /** A URL without a password, a query or a last slash. */
  public static String plain(URI url) {
    return url.getScheme()
        + "://"
        + url.getHost()
        + (url.getPort() < 0 ? "" : ":" + url.getPort())
        + url.getRawPath().replaceFirst("/+$", "");
  }

  /** For a call that does no harm if it arrives late or twice. */
  public Reply send(String method, String path, @Nullable JsonNode body) {
    return rest.send(method, path, body);
  }

  /**
   * For a write that rests on what was just read. It is sent once, since after a wait it could undo
   * a person's edit. Call it within {@link Rewrite#untilDone}, which starts over with the read.
   */
  public Reply overwrite(String method, String path, JsonNode body) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + path))
            .timeout(TIMEOUT)
            .header("Content-Type", "application/json")
            .method(method, HttpRequest.BodyPublishers.ofString(Json.write(body)));
    headers.forEach(request::setHeader);
    try {
      HttpResponse<String> response =
          http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      String text = response.body();
      for (Secret secret : secrets) {
        text = secret.redact(text);
      }
      Reply reply = new Reply(response.statusCode(), text, response.headers());
      if (reply.status() >= 500 || Set.of(408, 409, 425, 429).contains(reply.status())) {
        throw new Rewrite.NotNow(base + " did not take a write: " + reply.summary(), reply);
      }
      return reply;
    } catch (IOException e) {
      throw new Rewrite.NotNow("Can't reach " + base + ": " + Texts.rootMessage(e), null);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted.", e);
    }
  }

  /** Whether the service refused this request's content, so that other rows may still succeed. */
  public static boolean refusedContent(Reply reply) {
    return reply.status() == 400 || reply.status() == 413 || reply.status() == 422;
  }
}
