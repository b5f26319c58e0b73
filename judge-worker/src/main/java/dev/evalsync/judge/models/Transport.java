package dev.evalsync.judge.models;

import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLHandshakeException;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** Sends one request. */
final class Transport {
  static final int MAX_BYTES = 16 << 20;

  private @Nullable HttpClient client;

  Reply post(Address address, String body, Duration timeout) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(address.url())
            .timeout(timeout)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body));
    address.headers().forEach(request::setHeader);
    HttpClient http = client();
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      HttpResponse<String> response = http.send(request.build(), head -> new BoundedBody(deadline));
      return Reply.of(response.statusCode(), response.body(), response.headers());
    } catch (IOException e) {
      return failure(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted");
    }
  }

  private static Reply failure(IOException error) {
    if (error instanceof HttpConnectTimeoutException) {
      return Reply.none(Reply.UNREACHABLE, "the connection timed out");
    }
    if (error instanceof ConnectException) {
      return Reply.none(Reply.UNREACHABLE, "no connection");
    }
    if (error instanceof SSLHandshakeException) {
      return Reply.none(Reply.UNREACHABLE, Texts.rootMessage(error));
    }
    if (error instanceof HttpTimeoutException || error.getCause() instanceof TimeoutException) {
      return Reply.none(Reply.TIMED_OUT, "");
    }
    return Reply.none(
        error.getCause() instanceof BoundedBody.TooLargeException ? Reply.TOO_LARGE : Reply.CUT_OFF,
        Texts.rootMessage(error));
  }

  /** Starts the client while the caller does other things, since it is slow to load. */
  void prepare() {
    Thread starter = new Thread(this::client, "evalsync-http-start");
    starter.setDaemon(true);
    starter.start();
  }

  private synchronized HttpClient client() {
    if (client == null) {
      // Some local model servers drop the body of a request that offers an upgrade to HTTP/2.
      client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .connectTimeout(Duration.ofSeconds(10))
              .executor(Runnable::run)
              .sslContext(new DeferredTls())
              .sslParameters(new SSLParameters())
              .build();
    }
    return client;
  }
}
