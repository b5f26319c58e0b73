package dev.evalsync.ingest.slack.transport;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.slack.api.bolt.App;
import com.slack.api.bolt.response.Response;
import com.slack.api.bolt.socket_mode.request.SocketModeRequest;
import com.slack.api.bolt.socket_mode.request.SocketModeRequestParser;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.topics.StageThread;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.WebSocket;
import okhttp3.WebSocketListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a Socket Mode connection open, however long Slack is away, and hands its requests to Bolt.
 * The socket is OkHttp's, since the SDK's can't sign in to a proxy or trust a private authority.
 */
public final class SocketModeConnection implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SocketModeConnection.class);
  private static final int REQUESTS_AT_ONCE = 10;
  private static final int NORMAL_CLOSURE = 1000;
  private static final Duration PING_EVERY = Duration.ofSeconds(5);
  private static final Duration GREETING_TIMEOUT = Duration.ofSeconds(20);
  private static final Duration FIRST_WAIT = Duration.ofMillis(500);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(60);

  private final SlackApi api;
  private final Secret token;
  private final App app;
  private final Alert alert;
  private final SocketModeRequestParser parser;
  private final ExecutorService handlers =
      Executors.newFixedThreadPool(
          REQUESTS_AT_ONCE, job -> new Thread(job, "evalsync-slack-request"));
  private final Set<WebSocket> open = ConcurrentHashMap.newKeySet();
  private final StageThread thread = new StageThread("slack socket", this::keepOpen);

  public SocketModeConnection(SlackApi api, Secret appToken, App app, Alert alert) {
    this.api = api;
    this.token = appToken;
    this.app = app;
    this.alert = alert;
    this.parser = new SocketModeRequestParser(app.config());
  }

  public SocketModeConnection start() {
    thread.start();
    return this;
  }

  private void keepOpen() throws InterruptedException {
    Duration wait = Duration.ZERO;
    while (thread.settle(wait)) {
      try {
        Connection connection = connect();
        alert.clear();
        while (!thread.stopping() && !connection.needsSuccessor) {
          thread.rest(LONGEST_WAIT);
        }
        wait = FIRST_WAIT;
      } catch (SlackApi.RefusedException | ExecutionException | RuntimeException e) {
        String cause = Texts.sentence(token.redact(Texts.rootMessage(e)));
        String advice =
            e instanceof ExecutionException ? "" : " If this lasts, check " + token + ".";
        alert.raise("Socket Mode is not connected: " + cause + advice);
        wait = Collections.min(List.of(wait.multipliedBy(2).plus(FIRST_WAIT), LONGEST_WAIT));
      }
    }
  }

  private Connection connect()
      throws SlackApi.RefusedException, ExecutionException, InterruptedException {
    Request request = new Request.Builder().url(api.socketUrl(token)).build();
    OkHttpClient client =
        api.network().clientFor(request.url()).newBuilder().pingInterval(PING_EVERY).build();
    Connection connection = new Connection();
    WebSocket socket = client.newWebSocket(request, connection);
    open.add(socket);
    // The client's one thread reads this socket, and ends with it.
    client.dispatcher().executorService().shutdown();
    try {
      connection.opened.get(GREETING_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      socket.cancel();
      throw new ExecutionException(
          new IOException(
              "The WebSocket brought no greeting from Slack. A proxy or a firewall may block it."));
    }
    return connection;
  }

  /** Slack sends a request again unless it is acknowledged, so a failed one is left unanswered. */
  private void handle(WebSocket socket, String envelope) {
    try {
      SocketModeRequest request = parser.parse(envelope);
      if (request == null) {
        return;
      }
      Response response = app.run(request.getBoltRequest());
      if (response.getStatusCode() != 200) {
        LOG.warn("A request from Slack ended with status {}.", response.getStatusCode());
        return;
      }
      ObjectNode ack = Json.object().put("envelope_id", request.getEnvelope().getEnvelopeId());
      String body = response.getBody();
      if (body != null) {
        boolean isJson = response.getContentType().startsWith("application/json");
        ack.set("payload", isJson ? Json.parse(body) : Json.object().put("text", body));
      }
      socket.send(Json.write(ack));
    } catch (Exception e) {
      LOG.warn("A request from Slack failed: {}", Texts.rootMessage(e), e);
    }
  }

  @Override
  public void close() {
    thread.stop(Duration.ofSeconds(2));
    open.forEach(WebSocket::cancel);
    handlers.shutdownNow();
  }

  private final class Connection extends WebSocketListener {
    // Done at the first frame, since a proxy may allow the upgrade and then drop the connection.
    private final CompletableFuture<WebSocket> opened = new CompletableFuture<>();
    private volatile boolean needsSuccessor;

    @Override
    public void onMessage(WebSocket socket, String envelope) {
      opened.complete(socket);
      // Slack warns before it closes a connection, which serves its open requests until then.
      if (isDisconnectWarning(envelope)) {
        askForSuccessor();
      } else {
        handlers.execute(() -> handle(socket, envelope));
      }
    }

    @Override
    public void onClosing(WebSocket socket, int code, String reason) {
      opened.completeExceptionally(
          new IOException("The WebSocket was closed before Slack's greeting."));
      socket.close(NORMAL_CLOSURE, null);
      open.remove(socket);
      askForSuccessor();
    }

    @Override
    public void onFailure(WebSocket socket, Throwable error, okhttp3.@Nullable Response handshake) {
      opened.completeExceptionally(
          handshake == null
              ? error
              : new IOException(
                  "The WebSocket upgrade was refused with status %d. A proxy or a firewall may block WebSockets; allow them, or use the HTTP hook."
                      .formatted(handshake.code())));
      open.remove(socket);
      askForSuccessor();
    }

    private void askForSuccessor() {
      needsSuccessor = true;
      thread.wake();
    }
  }

  private static boolean isDisconnectWarning(String envelope) {
    try {
      return Json.parse(envelope).path("type").asText().equals("disconnect");
    } catch (JsonProcessingException e) {
      return false;
    }
  }
}
