package dev.evalsync.ingest.slack.transport;

import com.slack.api.bolt.App;
import com.slack.api.bolt.socket_mode.SocketModeApp;
import com.slack.api.socket_mode.SocketModeClient;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.Texts;
import dev.evalsync.topics.StageThread;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ExecutorService;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a Socket Mode connection open, and reconnects after an outage of any length. */
public final class SocketModeConnection implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SocketModeConnection.class);
  private static final int REQUESTS_AT_ONCE = 10;
  private static final Duration CHECK_EVERY = Duration.ofSeconds(3);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(60);

  private final Secret token;
  private final SocketModeApp socket;
  private final Alert alert;
  private final StageThread thread = new StageThread("slack socket", this::keepOpen);

  public SocketModeConnection(Secret token, App app, Alert alert) {
    this.token = token;
    this.alert = alert;
    try {
      this.socket =
          new SocketModeApp(
              token.reveal(), app, SocketModeClient.Backend.JavaWebSocket, REQUESTS_AT_ONCE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public SocketModeConnection start() {
    thread.start();
    return this;
  }

  private void keepOpen() throws InterruptedException {
    Duration wait = Duration.ZERO;
    try {
      while (!thread.stopping()) {
        wait =
            ensureConnected()
                ? CHECK_EVERY
                : Collections.min(List.of(wait.multipliedBy(2).plusMillis(500), LONGEST_WAIT));
        thread.rest(wait);
      }
    } finally {
      disconnect();
    }
  }

  private boolean ensureConnected() {
    try {
      if (socket.isClientStopped()) {
        socket.startAsync();
        // The SDK's own monitor ends for good at the first reply with "ok": false.
        socket.getClient().getSessionMonitorExecutor().ifPresent(ExecutorService::shutdownNow);
      } else if (socket.getClient().verifyConnection()) {
        alert.clear();
      } else {
        socket.getClient().connectToNewEndpoint();
      }
      return true;
    } catch (Exception e) {
      // Bolt logs an outage itself, and leaves only a missing client behind.
      String cause =
          e instanceof NullPointerException
              ? "Slack can't be reached."
              : Texts.sentence(token.redact(Texts.rootMessage(e)));
      alert.raise(
          "Socket Mode is not connected: " + cause + " If this lasts, check " + token + ".");
      return false;
    }
  }

  private void disconnect() {
    try {
      if (socket.getClient() != null) {
        socket.getClient().close();
      }
      socket.close();
    } catch (Exception e) {
      LOG.debug("Socket Mode did not close cleanly", e);
    }
  }

  @Override
  public void close() {
    thread.stop(Duration.ofSeconds(2));
  }
}
