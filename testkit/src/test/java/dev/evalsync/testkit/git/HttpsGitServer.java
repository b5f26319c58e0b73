package dev.evalsync.testkit.git;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.evalsync.testkit.LocalProxy;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Map;
import javax.net.ssl.SSLContext;

/** {@code git http-backend} behind TLS and a token, for the repositories in a folder. */
public final class HttpsGitServer implements AutoCloseable {
  public static final String TOKEN = "git-token-1";

  private final Path folder;
  private final HttpsServer server;

  /** Writes its certificate to {@code ca.pem}. */
  public HttpsGitServer(Path folder) throws Exception {
    this.folder = folder;
    SSLContext tls = LocalProxy.selfSigned(folder);
    server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.setHttpsConfigurator(new HttpsConfigurator(tls));
    server.createContext("/", this::serve);
    server.start();
  }

  public String url() {
    return "https://127.0.0.1:" + server.getAddress().getPort();
  }

  /** Sends what is asked for below {@code path} on to {@code target}. */
  public void redirect(String path, String target) {
    server.createContext(
        path,
        exchange -> {
          String rest = exchange.getRequestURI().toString().substring(path.length());
          exchange.getResponseHeaders().set("Location", target + rest);
          exchange.sendResponseHeaders(301, -1);
          exchange.close();
        });
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Headers headers = exchange.getRequestHeaders();
      byte[] request = exchange.getRequestBody().readAllBytes();
      String login =
          Base64.getEncoder().encodeToString(("x-access-token:" + TOKEN).getBytes(UTF_8));
      if (!("Basic " + login).equals(headers.getFirst("Authorization"))) {
        exchange.getResponseHeaders().set("WWW-Authenticate", "Basic realm=\"git\"");
        exchange.sendResponseHeaders(401, -1);
        return;
      }
      ProcessBuilder backend = new ProcessBuilder("git", "http-backend");
      Map<String, String> variables = backend.environment();
      variables.put("GIT_PROJECT_ROOT", folder.toString());
      variables.put("GIT_HTTP_EXPORT_ALL", "1");
      variables.put("REMOTE_USER", "evalsync");
      variables.put("REQUEST_METHOD", exchange.getRequestMethod());
      variables.put("PATH_INFO", exchange.getRequestURI().getPath());
      variables.put("QUERY_STRING", requireNonNullElse(exchange.getRequestURI().getRawQuery(), ""));
      Map.of(
              "Content-Type",
              "CONTENT_TYPE",
              "Content-Encoding",
              "HTTP_CONTENT_ENCODING",
              "Git-Protocol",
              "GIT_PROTOCOL")
          .forEach(
              (header, name) ->
                  variables.put(name, requireNonNullElse(headers.getFirst(header), "")));
      Process git = backend.start();
      try (OutputStream in = git.getOutputStream()) {
        in.write(request);
      }
      String[] reply =
          new String(git.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1)
              .split("\r\n\r\n", 2);
      reply[0]
          .lines()
          .map(line -> line.split(": ", 2))
          .forEach(header -> exchange.getResponseHeaders().set(header[0], header[1]));
      String status = requireNonNullElse(exchange.getResponseHeaders().getFirst("Status"), "200");
      exchange.sendResponseHeaders(Integer.parseInt(status.substring(0, 3)), 0);
      exchange.getResponseBody().write(reply[1].getBytes(StandardCharsets.ISO_8859_1));
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
