package dev.evalsync.judge.models;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.EventListener;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okio.BufferedSink;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;

/**
 * Sends one request at a time for each caller, within a size and a time. It follows no redirect.
 * OkHttp works on the caller's thread, which takes a third off a run against the JDK's client.
 */
final class Transport {
  static final int MAX_BYTES = 16 << 20;
  private static final int MOST_IDLE = 1_024;

  private final @Nullable HttpUrl url;
  private final Map<String, String> headers;
  private final Duration timeout;
  private final OkHttpClient pooled;
  private final OkHttpClient unpooled;

  Transport(ServerAddress address, Duration timeout) {
    this.url = HttpUrl.get(address.url());
    this.headers = address.headers();
    this.timeout = timeout;
    OkHttpClient.Builder client =
        new OkHttpClient.Builder()
            .protocols(List.of(Protocol.HTTP_1_1))
            .followRedirects(false)
            .connectTimeout(Duration.ofSeconds(10))
            .readTimeout(Duration.ZERO)
            .writeTimeout(Duration.ZERO)
            .eventListenerFactory(call -> requireNonNull(call.request().tag(Attempt.class)));
    // Reading the trusted certificates would be a good part of a short run against a local server.
    if (address.url().getScheme().equalsIgnoreCase("http")) {
      client.connectionSpecs(List.of(ConnectionSpec.CLEARTEXT));
    }
    this.pooled =
        client.connectionPool(new ConnectionPool(MOST_IDLE, 30, TimeUnit.SECONDS)).build();
    this.unpooled =
        pooled.newBuilder().connectionPool(new ConnectionPool(0, 1, TimeUnit.NANOSECONDS)).build();
  }

  Reply post(String body) {
    Attempt first = new Attempt(body);
    Reply reply = send(pooled, first);
    // A server may have closed an idle connection, which shows only when that is used.
    boolean stale = reply.status() == Reply.CUT_OFF && !first.connected && !first.answered;
    return stale ? send(unpooled, new Attempt(body)) : reply;
  }

  private Reply send(OkHttpClient client, Attempt attempt) {
    if (url == null) {
      return Reply.none(Reply.UNREACHABLE, "that is no valid address");
    }
    Request.Builder request =
        new Request.Builder()
            .url(url)
            .header("Content-Type", "application/json")
            .header("User-Agent", "evalsync")
            .tag(Attempt.class, attempt)
            .post(attempt.body);
    if (client == unpooled) {
      request.header("Connection", "close");
    }
    headers.forEach(request::header);
    Call call = client.newCall(request.build());
    call.timeout().timeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
    try (Response response = call.execute()) {
      attempt.answered = true;
      BufferedSource text = requireNonNull(response.body()).source();
      if (text.request(MAX_BYTES + 1L)) {
        call.cancel();
        return Reply.none(Reply.TOO_LARGE, "");
      }
      return Reply.of(response.code(), text.readUtf8(), response.headers());
    } catch (IOException e) {
      return failure(e, attempt);
    } catch (NumberFormatException e) {
      // The library reads a 503's Retry-After itself, and can't hold one of more than 68 years.
      call.cancel();
      return Reply.of(503, "", Headers.of());
    }
  }

  private static Reply failure(IOException error, Attempt attempt) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("Interrupted");
    }
    boolean late = error instanceof InterruptedIOException;
    if (attempt.sent) {
      return Reply.none(late ? Reply.TIMED_OUT : Reply.CUT_OFF, Texts.rootMessage(error));
    }
    if (error instanceof SSLException) {
      return Reply.none(Reply.UNREACHABLE, Texts.rootMessage(error));
    }
    return Reply.none(Reply.UNREACHABLE, late ? "the connection timed out" : "no connection");
  }

  /** How far one request got. Its events come on the caller's thread. */
  private static final class Attempt extends EventListener {
    private final RequestBody body;
    private boolean connected;
    private boolean sent;
    private boolean answered;

    Attempt(String text) {
      this.body = new SentOnce(text.getBytes(UTF_8));
    }

    @Override
    public void connectStart(Call call, InetSocketAddress server, Proxy proxy) {
      connected = true;
    }

    @Override
    public void requestHeadersStart(Call call) {
      sent = true;
    }
  }

  /** Keeps the library from repeating a call, which is paid for, behind the policy's back. */
  private static final class SentOnce extends RequestBody {
    private final byte[] bytes;

    SentOnce(byte[] bytes) {
      this.bytes = bytes;
    }

    @Override
    public @Nullable MediaType contentType() {
      return null;
    }

    @Override
    public long contentLength() {
      return bytes.length;
    }

    @Override
    public void writeTo(BufferedSink sink) throws IOException {
      sink.write(bytes);
    }

    @Override
    public boolean isOneShot() {
      return true;
    }
  }
}
