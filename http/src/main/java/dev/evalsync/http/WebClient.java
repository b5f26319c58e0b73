package dev.evalsync.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.http.NoReplyException.Reason;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import okhttp3.Call;
import okhttp3.ConnectionPool;
import okhttp3.EventListener;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import okio.BufferedSink;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;

/**
 * Sends requests to one server, and reads each reply whole, within a time and a size.
 *
 * <pre>{@code
 * WebClient client = new WebClient(network, ServerAddress.of(url), Limits.of(timeout, 16));
 * HttpReply reply = client.send("GET", "/datasets", null);
 * }</pre>
 *
 * <p>It makes one attempt, on the caller's thread, and leaves retries to the caller's policy. It is
 * safe to share, and needs no closing.
 */
public final class WebClient {
  private static final int PROXY_WANTS_CREDENTIALS = 407;
  private static final String PROXY_REFUSED = "the proxy wants another user or password.";

  private final ServerAddress address;
  private final HttpUrl url;
  private final Limits limits;
  private final Optional<ProxyServer> proxy;
  private final OkHttpClient pooled;
  private final OkHttpClient unpooled;

  /**
   * What one request may take.
   *
   * @param deadline from the start of the request to the last byte of the reply
   * @param silence the longest wait for the next byte
   */
  public record Limits(Duration deadline, Duration silence, int megabytes) {
    /** Limits for a server that may be silent until the deadline. */
    public static Limits of(Duration deadline, int megabytes) {
      return new Limits(deadline, deadline, megabytes);
    }
  }

  /** Checks the proxy and certificate settings at once, and connects on first use. */
  public WebClient(Network network, ServerAddress address, Limits limits) {
    this.address = address;
    this.limits = limits;
    this.url =
        Optional.ofNullable(HttpUrl.get(address.url()))
            .orElseThrow(() -> new InvalidInputException(address + " is not a valid address."));
    this.proxy = network.proxyFor(url);
    this.pooled =
        network
            .clientFor(url)
            .newBuilder()
            .callTimeout(limits.deadline())
            .readTimeout(limits.silence())
            .writeTimeout(limits.silence())
            .eventListenerFactory(call -> requireNonNull(call.request().tag(Progress.class)))
            .build();
    this.unpooled =
        pooled.newBuilder().connectionPool(new ConnectionPool(0, 1, TimeUnit.NANOSECONDS)).build();
  }

  /**
   * Sends one request.
   *
   * @param path is appended to the address's URL, and is already encoded
   * @param body is sent as JSON, unless the address has another Content-Type
   */
  public HttpReply send(String method, String path, @Nullable String body) throws NoReplyException {
    Request.Builder request =
        new Request.Builder()
            .url(path.isEmpty() ? url : HttpUrl.get(address.url() + path))
            .header("User-Agent", "evalsync")
            .method(
                method, method.equals("GET") ? null : new SentOnce(requireNonNullElse(body, "")));
    if (body != null) {
      request.header("Content-Type", "application/json");
    }
    address.headers().forEach(request::header);
    Progress progress = new Progress();
    try {
      return send(pooled, request, progress);
    } catch (NoReplyException e) {
      // A server may have closed an idle connection, which shows only when that is used.
      if (e.reason() == Reason.CUT_OFF && !progress.newConnection && !progress.answered) {
        return send(unpooled, request.header("Connection", "close"), new Progress());
      }
      throw e;
    }
  }

  private HttpReply send(OkHttpClient client, Request.Builder request, Progress progress)
      throws NoReplyException {
    Call call = client.newCall(request.tag(Progress.class, progress).build());
    try (Response response = call.execute()) {
      progress.answered = true;
      if (response.code() == PROXY_WANTS_CREDENTIALS) {
        throw unreachable(PROXY_REFUSED);
      }
      BufferedSource text = requireNonNull(response.body()).source();
      if (text.request(((long) limits.megabytes() << 20) + 1)) {
        call.cancel();
        throw new NoReplyException(
            Reason.TOO_LARGE, address + " answered with more than " + limits.megabytes() + " MB.");
      }
      return new HttpReply(response.code(), text.readUtf8(), response.headers());
    } catch (NoReplyException e) {
      throw e;
    } catch (IOException e) {
      throw explain(e, progress);
    } catch (NumberFormatException e) {
      // OkHttp reads a 503's Retry-After itself, and can't hold one of more than 68 years.
      call.cancel();
      return new HttpReply(503, "", Headers.of());
    }
  }

  private NoReplyException explain(IOException error, Progress progress) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("Interrupted");
    }
    String said = Texts.sentence(quote(Texts.rootMessage(error)));
    boolean late = error instanceof InterruptedIOException;
    if (progress.sent && late) {
      Duration limit =
          error instanceof SocketTimeoutException ? limits.silence() : limits.deadline();
      return new NoReplyException(
          Reason.TIMED_OUT,
          address + " did not answer within its timeout of " + limit.toMillis() / 1000.0 + " s.");
    }
    if (progress.sent) {
      return new NoReplyException(Reason.CUT_OFF, address + " broke off the connection: " + said);
    }
    if (error instanceof SSLException) {
      return unreachable(
          said + " If a private authority signed its certificate, set SSL_CERT_FILE.");
    }
    if (said.contains("authenticate with proxy")) {
      return unreachable(PROXY_REFUSED);
    }
    if (error instanceof UnknownHostException) {
      said = "its name is not known.";
    } else if (error instanceof ConnectException) {
      said = "nothing answers there.";
    }
    return unreachable(said + " Check the address and the network.");
  }

  private NoReplyException unreachable(String why) {
    String route = proxy.map(server -> " through " + server).orElse("");
    return new NoReplyException(Reason.UNREACHABLE, "Can't reach " + address + route + ": " + why);
  }

  /** Removes the secrets of the address and of the proxy from text that the server sent. */
  public String redact(String text) {
    return address.redact(proxy.map(server -> server.redact(text)).orElse(text));
  }

  /** The server's text as one short line with no secret, for a message. */
  public String quote(String text) {
    return Texts.shorten(Texts.oneLine(Texts.shorten(redact(text), 2_000)), 300);
  }

  public ServerAddress address() {
    return address;
  }

  /** How far one request got. OkHttp sends these events on the caller's thread. */
  private static final class Progress extends EventListener {
    private boolean newConnection;
    private boolean sent;
    private boolean answered;

    @Override
    public void connectStart(Call call, InetSocketAddress server, Proxy proxy) {
      newConnection = true;
    }

    @Override
    public void requestHeadersStart(Call call) {
      sent = true;
    }
  }

  /** A body that OkHttp may not send again by itself, since a call may cost money. */
  private static final class SentOnce extends RequestBody {
    private final byte[] bytes;

    SentOnce(String text) {
      this.bytes = text.getBytes(UTF_8);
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
