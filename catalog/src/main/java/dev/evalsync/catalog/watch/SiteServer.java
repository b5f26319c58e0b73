package dev.evalsync.catalog.watch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Urls;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Serves the built site. Each page gets a script, on its way out, that reloads it after a build and
 * shows why a build failed; the files stay as they are.
 */
public final class SiteServer implements AutoCloseable {
  private static final String STATE = "/__evalsync/state";
  private static final String SCRIPT =
      """
      <script>(() => {
        let box;
        setInterval(async () => {
          const state = await fetch("%s").then(reply => reply.json()).catch(() => null);
          if (!state) return;
          if (state.build !== "%s") return location.reload();
          box ??= document.body.appendChild(document.createElement("pre"));
          box.id = "build-problem";
          box.style.cssText = "position:fixed;inset:auto 0 0;z-index:99;margin:0;padding:1rem;max-height:50vh;"
            + "overflow:auto;white-space:pre-wrap;border-radius:0;background:#7f1d1d;color:#fff;font:13px/1.5 monospace";
          box.textContent = state.problem;
          box.hidden = !state.problem;
        }, 400);
      })()</script>
      """;
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "css", "text/css",
          "js", "text/javascript",
          "mjs", "text/javascript",
          "json", "application/json",
          "jsonl", "text/plain; charset=utf-8",
          "svg", "image/svg+xml",
          "xml", "application/xml",
          "webp", "image/webp",
          "woff2", "font/woff2");

  private record State(Path folder, String base, String build, String problem) {}

  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(4);
  private final String host;
  private volatile State state;

  public SiteServer(String host, int port, Settings settings) {
    this.host = host;
    this.state = stateOf(settings);
    try {
      this.server = HttpServer.create(new InetSocketAddress(host, port), 0);
    } catch (IOException | IllegalArgumentException e) {
      throw new CannotFinishException(
          "The site can't be served at %s:%s (%s). Choose another --port or --host."
              .formatted(host, port, Texts.rootMessage(e)),
          e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  public String url() {
    String name = host.contains(":") ? "[" + host + "]" : host;
    return "http://" + name + ":" + server.getAddress().getPort() + state.base + "/";
  }

  /** Makes the open pages reload. */
  public void built(Settings settings) {
    state = stateOf(settings);
  }

  /** Makes the open pages show the problem, over what was last built. */
  public void failed(String problem) {
    State last = state;
    state = new State(last.folder, last.base, last.build, problem);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private static State stateOf(Settings settings) {
    return new State(
        settings.backends().siteDir(),
        settings.site().basePath(),
        UUID.randomUUID().toString(),
        "");
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      State now = state;
      String path = exchange.getRequestURI().getPath();
      if (hasForeignHost(exchange)) {
        send(exchange, 403, "text/plain", "Open " + url());
      } else if (path.equals(STATE)) {
        String json = Json.write(Json.object().put("build", now.build).put("problem", now.problem));
        send(exchange, 200, "application/json", json);
      } else if (path.equals("/") && !now.base.isEmpty()) {
        exchange.getResponseHeaders().set("Location", now.base + "/");
        exchange.sendResponseHeaders(302, -1);
      } else {
        serve(exchange, now, find(now, path));
      }
    }
  }

  /** Guards against DNS rebinding: on loopback, a request must name a loopback host. */
  private boolean hasForeignHost(HttpExchange exchange) {
    String name =
        requireNonNullElse(exchange.getRequestHeaders().getFirst("Host"), host)
            .replaceFirst(":\\d+$", "");
    return server.getAddress().getAddress().isLoopbackAddress()
        && !List.of(host, "localhost", "127.0.0.1", "[::1]").contains(name);
  }

  private static Optional<Path> find(State now, String path) throws IOException {
    if (!path.startsWith(now.base + "/")) {
      return Optional.empty();
    }
    String url = path.substring(now.base.length());
    for (String place : List.of(url.substring(1), Urls.fileOf(url))) {
      if (SafePaths.staysInside(place)
          && !place.startsWith(".git")
          && !place.startsWith(".evalsync")) {
        Path file = now.folder.resolve(place);
        if (Files.isRegularFile(file) && file.toRealPath().startsWith(now.folder.toRealPath())) {
          return Optional.of(file);
        }
      }
    }
    return Optional.empty();
  }

  private static void serve(HttpExchange exchange, State now, Optional<Path> file)
      throws IOException {
    String script = SCRIPT.formatted(STATE, now.build);
    if (file.isEmpty()) {
      Optional<Path> own = find(now, now.base + "/404.html");
      String page =
          own.isPresent()
              ? Files.readString(own.get())
              : "<!doctype html><title>Not found</title><body><p>There is no such page.</p>";
      send(exchange, 404, "text/html", page + script);
      return;
    }
    String name = file.get().toString();
    String guessed =
        requireNonNullElse(
            URLConnection.guessContentTypeFromName(name), "application/octet-stream");
    String type = TYPES.getOrDefault(name.substring(name.lastIndexOf('.') + 1), guessed);
    byte[] bytes = Files.readAllBytes(file.get());
    boolean isPage = type.startsWith("text/html");
    send(exchange, 200, type, isPage ? (new String(bytes, UTF_8) + script).getBytes(UTF_8) : bytes);
  }

  private static void send(HttpExchange exchange, int status, String type, String text)
      throws IOException {
    send(exchange, status, type, text.getBytes(UTF_8));
  }

  private static void send(HttpExchange exchange, int status, String type, byte[] bytes)
      throws IOException {
    boolean head = exchange.getRequestMethod().equals("HEAD");
    exchange.getResponseHeaders().set("Content-Type", type);
    exchange.getResponseHeaders().set("Cache-Control", "no-store");
    exchange.sendResponseHeaders(status, head || bytes.length == 0 ? -1 : bytes.length);
    if (!head) {
      exchange.getResponseBody().write(bytes);
    }
  }
}
