package dev.evalsync.http;

import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Secret;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.net.ssl.X509TrustManager;
import okhttp3.ConnectionPool;
import okhttp3.ConnectionSpec;
import okhttp3.HttpUrl;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;

/**
 * How this process reaches other servers: through the proxy in HTTPS_PROXY, HTTP_PROXY or ALL_PROXY
 * unless NO_PROXY exempts the server, and trusting the authorities in SSL_CERT_FILE.
 *
 * <p>A variable is read only for a server that it applies to, so a bad one can't stop a command
 * that talks to loopback alone.
 */
public final class Network {
  /** The network of a process that has none of the variables. */
  public static final Network DIRECT = of(name -> new Secret(name, null));

  private static final String PROXY_AUTHORIZATION = "Proxy-Authorization";
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
  private static final int MAX_IDLE_CONNECTIONS = 1_024;

  private final Function<String, Secret> variables;
  private final Optional<TrustStore> ownTrust;

  private Network(Function<String, Secret> variables, Optional<TrustStore> ownTrust) {
    this.variables = variables;
    this.ownTrust = ownTrust;
  }

  /** {@code variables} looks up an environment variable by its name. */
  public static Network of(Function<String, Secret> variables) {
    return new Network(variables, Optional.empty());
  }

  /** The same proxies, with trust in only the certificates of the PEM file that a setting names. */
  public Network trustingOnly(Path file, String setting) {
    return new Network(variables, Optional.of(new TrustStore(file, setting, false)));
  }

  /**
   * A client for the server of this URL and no other. It follows no redirect, which could take a
   * key along. Use it directly only for a stream, as git and WebSockets are; {@link WebClient} adds
   * the limits that a whole reply needs.
   */
  public OkHttpClient clientFor(HttpUrl url) {
    OkHttpClient.Builder client =
        new OkHttpClient.Builder()
            .protocols(List.of(Protocol.HTTP_1_1))
            .followRedirects(false)
            .connectTimeout(CONNECT_TIMEOUT)
            .connectionPool(new ConnectionPool(MAX_IDLE_CONNECTIONS, 30, TimeUnit.SECONDS));
    if (url.isHttps()) {
      Optional<X509TrustManager> named = ownTrust.or(this::trustFromVariable).map(TrustStore::read);
      NameCheckingSockets.applyTo(client, named.orElseGet(() -> TrustStore.trustManager(null)));
    } else {
      // Without this, OkHttp reads Java's certificates, which plain HTTP has no use for.
      client.connectionSpecs(List.of(ConnectionSpec.CLEARTEXT));
    }
    if (isExempt(url)) {
      client.proxy(Proxy.NO_PROXY);
    }
    Optional<ProxyServer> proxy = proxyFor(url);
    proxy.map(ProxyServer::proxy).ifPresent(client::proxy);
    proxy.flatMap(ProxyServer::authorization).ifPresent(header -> signIn(client, url, header));
    return client.build();
  }

  /** For HTTPS the credentials go only on the tunnel's CONNECT, so the server never sees them. */
  private static void signIn(OkHttpClient.Builder client, HttpUrl url, String authorization) {
    UnaryOperator<Request> signed =
        request -> request.newBuilder().header(PROXY_AUTHORIZATION, authorization).build();
    if (url.isHttps()) {
      client.proxyAuthenticator(
          (route, challenge) ->
              challenge.request().method().equals("CONNECT")
                      && challenge.request().header(PROXY_AUTHORIZATION) == null
                  ? signed.apply(challenge.request())
                  : null);
    } else {
      client.addInterceptor(chain -> chain.proceed(signed.apply(chain.request())));
    }
  }

  /**
   * Reads the variables and connects to each proxy that they name. It says what it found, or
   * throws.
   */
  public String check() {
    List<String> found = new ArrayList<>();
    for (Secret variable :
        Stream.of("https_proxy", "http_proxy", "all_proxy")
            .flatMap(name -> variable(name).stream())
            .toList()) {
      ProxyServer server = new ProxyServer(variable);
      InetSocketAddress address = (InetSocketAddress) server.proxy().address();
      try (Socket socket = new Socket(Proxy.NO_PROXY)) {
        socket.connect(
            new InetSocketAddress(address.getHostString(), address.getPort()),
            (int) CONNECT_TIMEOUT.toMillis());
      } catch (IOException e) {
        throw new CannotFinishException(
            "Can't connect to " + server + ". Correct the variable, or unset it.", e);
      }
      found.add("Connected to " + server + ".");
    }
    trustFromVariable()
        .map(TrustStore::read)
        .ifPresent(trust -> found.add("SSL_CERT_FILE can be read."));
    return found.isEmpty() ? "No proxy is set." : String.join(" ", found);
  }

  Optional<ProxyServer> proxyFor(HttpUrl url) {
    return isExempt(url)
        ? Optional.empty()
        : variable(url.scheme() + "_proxy").or(() -> variable("all_proxy")).map(ProxyServer::new);
  }

  private boolean isExempt(HttpUrl url) {
    return ProxyBypass.covers(variable("no_proxy").map(Secret::reveal).orElse(""), url);
  }

  private Optional<TrustStore> trustFromVariable() {
    return Optional.of(variables.apply("SSL_CERT_FILE"))
        .filter(Secret::isSet)
        .map(file -> new TrustStore(Path.of(file.reveal()), file.variable(), true));
  }

  /** The lower-case form wins, as it does for curl. */
  private Optional<Secret> variable(String lowerCase) {
    return Stream.of(lowerCase, lowerCase.toUpperCase(Locale.ROOT))
        .map(variables)
        .filter(Secret::isSet)
        .findFirst();
  }
}
