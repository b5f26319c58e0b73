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

/** Sends one request. */
final class Transport {
  static final int MAX_BYTES = 16 << 20;

  private Transport() {}

  static Reply post(Address address, String body, Duration timeout) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(address.url())
            .timeout(timeout)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body));
    address.headers().forEach(request::setHeader);
    HttpClient http = Http.client();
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
}
