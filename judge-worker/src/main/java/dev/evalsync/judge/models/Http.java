package dev.evalsync.judge.models;

import java.net.http.HttpClient;
import java.time.Duration;
import javax.net.ssl.SSLParameters;

/** The HTTP client that a process's calls share. It starts at its first use. */
public final class Http {
  // Some local model servers drop the body of a request that offers an upgrade to HTTP/2.
  private static final HttpClient CLIENT =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .connectTimeout(Duration.ofSeconds(10))
          .executor(Runnable::run)
          .sslContext(new DeferredTls())
          .sslParameters(new SSLParameters())
          .build();

  private Http() {}

  public static HttpClient client() {
    return CLIENT;
  }
}
