package dev.evalsync.ingest.git;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.URL;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.net.ssl.HostnameVerifier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.jspecify.annotations.Nullable;

/**
 * One of JGit's requests, sent with OkHttp. JGit's own connection can't sign in to a proxy or trust
 * a private authority without settings that hold for the whole JVM.
 */
final class GitHttpConnection implements HttpConnection {
  private static final int SHORT_REPLY_BYTES = 1 << 16;

  private final OkHttpClient.Builder client;
  private final HttpUrl url;
  private final Request.Builder request;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private String method = "GET";
  private @Nullable Response response;

  GitHttpConnection(OkHttpClient client, HttpUrl url) {
    this.client = client.newBuilder();
    this.url = url;
    this.request = new Request.Builder().url(url);
  }

  @Override
  public void setRequestMethod(String method) {
    this.method = method;
  }

  @Override
  public String getRequestMethod() {
    return method;
  }

  @Override
  public void setRequestProperty(String name, String value) {
    request.header(name, value);
  }

  @Override
  public void setConnectTimeout(int millis) {
    client.connectTimeout(Duration.ofMillis(millis));
  }

  @Override
  public void setReadTimeout(int millis) {
    client.readTimeout(Duration.ofMillis(millis)).writeTimeout(Duration.ofMillis(millis));
  }

  /** The body is held in memory, since evalsync pushes only small commits. */
  @Override
  public OutputStream getOutputStream() {
    return body;
  }

  /** Sends the request, unless it has been sent. */
  @Override
  public void connect() throws IOException {
    if (response != null) {
      return;
    }
    request.method(method, method.equals("POST") ? RequestBody.create(body.toByteArray()) : null);
    Response reply = client.build().newCall(request.build()).execute();
    if (reply.isSuccessful()) {
      response = reply;
      // JGit leaves the list of refs open. Reading a short reply to its end frees the connection.
      requireNonNull(reply.body()).source().request(SHORT_REPLY_BYTES);
    } else {
      // JGit never closes a refusal or a redirect, which would hold its connection open.
      try (reply) {
        response = reply.newBuilder().body(reply.peekBody(SHORT_REPLY_BYTES)).build();
      }
    }
  }

  /** JGit asks for the status before anything else of the reply. */
  @Override
  public int getResponseCode() throws IOException {
    connect();
    return response().code();
  }

  private Response response() {
    return requireNonNull(response);
  }

  @Override
  public String getResponseMessage() {
    return response().message();
  }

  @Override
  public Map<String, List<String>> getHeaderFields() {
    return response().headers().toMultimap();
  }

  @Override
  public List<String> getHeaderFields(String name) {
    return response().headers(name);
  }

  @Override
  public @Nullable String getHeaderField(String name) {
    return response().header(name);
  }

  @Override
  public @Nullable String getContentType() {
    return getHeaderField("Content-Type");
  }

  @Override
  public int getContentLength() {
    long length = requireNonNull(response().body()).contentLength();
    return length > Integer.MAX_VALUE ? -1 : (int) length;
  }

  @Override
  public InputStream getInputStream() throws IOException {
    connect();
    return requireNonNull(response().body()).byteStream();
  }

  @Override
  public URL getURL() {
    return url.url();
  }

  @Override
  public boolean usingProxy() {
    return !requireNonNullElse(client.build().proxy(), Proxy.NO_PROXY).equals(Proxy.NO_PROXY);
  }

  // The client has no cache, follows no redirect and measures the body itself.

  @Override
  public void setUseCaches(boolean use) {}

  @Override
  public void setInstanceFollowRedirects(boolean follow) {}

  @Override
  public void setDoOutput(boolean hasBody) {}

  @Override
  public void setFixedLengthStreamingMode(int length) {}

  @Override
  public void setChunkedStreamingMode(int chunkLength) {}

  // JGit calls these two only to switch off the check of certificates, which evalsync never does.

  @Override
  public void configure(KeyManager[] keys, TrustManager[] trust, SecureRandom random) {}

  @Override
  public void setHostnameVerifier(HostnameVerifier verifier) {}
}
