package dev.evalsync.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A real HTTP server on loopback that stands in for an outside service, and notes its requests. */
public final class LocalServer implements AutoCloseable {
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<Request> requests = Collections.synchronizedList(new ArrayList<>());
  private final AtomicBoolean stall = new AtomicBoolean();
  private volatile Function<Request, Response> handler;

  /** A request as it arrived. */
  public record Request(String method, URI uri, Headers headers, String body) {
    public JsonNode json() {
      return Api.json(body);
    }
  }

  /** What to answer. */
  public record Response(int status, String body, Map<String, String> headers) {
    public Response(int status, Object body) {
      this(status, body.toString(), Map.of());
    }
  }

  static {
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  public LocalServer(Function<Request, Response> handler) {
    this.handler = handler;
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 256);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::serve);
    server.start();
  }

  /** A model server whose judge passes every answer. */
  public static LocalServer passingJudge() {
    return new LocalServer(request -> completion("{\"reason\":\"fine\",\"score\":1}"));
  }

  /** A chat completion in OpenAI's format. */
  public static Response completion(String content) {
    ObjectNode reply = Json.object();
    reply
        .putArray("choices")
        .addObject()
        .put("finish_reason", "stop")
        .putObject("message")
        .put("role", "assistant")
        .put("content", content);
    reply
        .putObject("usage")
        .put("prompt_tokens", 7)
        .put("completion_tokens", 3)
        .put("total_tokens", 10);
    return new Response(200, reply);
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Request request =
          new Request(
              exchange.getRequestMethod(),
              exchange.getRequestURI(),
              exchange.getRequestHeaders(),
              new String(exchange.getRequestBody().readAllBytes(), UTF_8));
      requests.add(request);
      Response response = handler.apply(request);
      byte[] body = response.body().getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "application/json");
      response.headers().forEach(exchange.getResponseHeaders()::set);
      exchange.sendResponseHeaders(response.status(), body.length == 0 ? -1 : body.length);
      if (stall.getAndSet(false)) {
        exchange.getResponseBody().write(body, 0, body.length / 2);
        exchange.getResponseBody().flush();
        new CountDownLatch(1).await();
      }
      exchange.getResponseBody().write(body);
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  /** The next reply stops halfway through its body, and stays silent until the server closes. */
  public void stallNextReply() {
    stall.set(true);
  }

  public void answerWith(Function<Request, Response> next) {
    handler = next;
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** The line of evalsync.yml that makes this server the judge. */
  public String asJudge(String... settings) {
    return as("judge", settings);
  }

  /** The same for the target. */
  public String asTarget() {
    return as("target");
  }

  private String as(String role, String... settings) {
    String more = Stream.of(settings).map(", "::concat).collect(Collectors.joining());
    return role + ": {type: openai, base_url: \"" + url() + "/v1\", model: m" + more + "}\n";
  }

  public List<Request> requests() {
    return requests;
  }

  public List<String> bodies() {
    return List.copyOf(requests).stream().map(Request::body).toList();
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
