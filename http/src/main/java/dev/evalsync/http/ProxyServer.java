package dev.evalsync.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.Credentials;
import okhttp3.HttpUrl;

/** The proxy that an environment variable names. It prints without its user and password. */
final class ProxyServer {
  private static final Pattern SCHEME_AND_REST = Pattern.compile("(?s)(?:(\\w+)://)?(.*)");
  private static final int SOCKS_PORT = 1080;

  private final Secret variable;
  private final Proxy.Type type;
  private final HttpUrl url;

  /** Reads {@code [http://][user:password@]host[:port]} or {@code socks5://host[:port]}. */
  ProxyServer(Secret variable) {
    this.variable = variable;
    Matcher parts = SCHEME_AND_REST.matcher(variable.reveal());
    String scheme = parts.matches() ? requireNonNullElse(parts.group(1), "http") : "";
    this.type =
        switch (scheme.toLowerCase(Locale.ROOT)) {
          case "http" -> Proxy.Type.HTTP;
          case "socks", "socks5", "socks5h" -> Proxy.Type.SOCKS;
          default -> throw invalid("must begin with http:// or socks5://, also for HTTPS servers.");
        };
    HttpUrl parsed = HttpUrl.parse("http://" + parts.group(2));
    if (parsed == null
        || !parsed.encodedPath().equals("/")
        || parsed.query() != null
        || parsed.fragment() != null) {
      throw invalid(
          "must be a URL such as http://proxy.example:3128. In a user or a password, write /, ? and"
              + " # as %2F, %3F and %23.");
    }
    boolean hasPort = parts.group(2).matches(".*:\\d+/?");
    this.url =
        type == Proxy.Type.SOCKS && !hasPort
            ? parsed.newBuilder().port(SOCKS_PORT).build()
            : parsed;
    if (type == Proxy.Type.SOCKS && authorization().isPresent()) {
      throw invalid("names a SOCKS proxy with a user, which is not supported. Use an HTTP proxy.");
    }
  }

  /** The value is never repeated, since it may hold a password. */
  private InvalidInputException invalid(String complaint) {
    return new InvalidInputException(
        "The environment variable " + variable.variable() + " " + complaint);
  }

  Proxy proxy() {
    // OkHttp looks up an HTTP proxy's name for each connection. The JDK needs a SOCKS one's now.
    return type == Proxy.Type.HTTP
        ? new Proxy(type, InetSocketAddress.createUnresolved(url.host(), url.port()))
        : new Proxy(type, new InetSocketAddress(url.host(), url.port()));
  }

  /** The value of the Proxy-Authorization header, if the URL has a user or a password. */
  Optional<String> authorization() {
    return url.username().isEmpty() && url.password().isEmpty()
        ? Optional.empty()
        : Optional.of(Credentials.basic(url.username(), url.password(), UTF_8));
  }

  /** Removes the credentials from text, such as the proxy's own error page. */
  String redact(String text) {
    String clean =
        authorization()
            .map(header -> text.replace(header.substring("Basic ".length()), variable.toString()))
            .orElse(text);
    return url.password().isEmpty() ? clean : clean.replace(url.password(), variable.toString());
  }

  @Override
  public String toString() {
    return "the proxy " + url.host() + ":" + url.port() + " that " + variable.variable() + " names";
  }
}
