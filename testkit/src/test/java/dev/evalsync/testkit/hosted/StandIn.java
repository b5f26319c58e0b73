package dev.evalsync.testkit.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.LocalServer.Request;
import dev.evalsync.testkit.LocalServer.Response;
import java.net.URLDecoder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A vendor's server on loopback, with one project's datasets. */
public abstract class StandIn implements AutoCloseable {
  public final LocalServer server = new LocalServer(this::serve);

  /** Sees each request first, and may answer in the server's place; null lets it through. */
  public volatile Function<Request, Response> interference = request -> null;

  public static StandIn of(String vendor) {
    return vendor.equals("langsmith") ? new LangSmithStandIn() : new LangfuseStandIn();
  }

  private synchronized Response serve(Request request) {
    Response instead = interference.apply(request);
    return instead != null ? instead : answer(request);
  }

  abstract Response answer(Request request);

  /** The vendor's usual variables, which lead to this server. */
  public abstract Map<String, String> variables();

  /** Adds a row as a person would, and returns its id. */
  public abstract String add(String dataset, String question, String note, String metadata);

  public abstract void editNote(String id, String note);

  public abstract void delete(String id);

  /** The live items, in the order in which they were made. */
  public abstract List<ObjectNode> items(String dataset);

  public abstract ObjectNode item(String id);

  /** Whether it asks for a page of a listing, and if so which, from 1; otherwise 0. */
  public abstract int page(Request request);

  public synchronized List<String> addMany(String dataset, int count) {
    return IntStream.range(0, count)
        .mapToObj(n -> add(dataset, "Question " + n, "Note " + n, "{}"))
        .toList();
  }

  public synchronized void setMetadata(String id, String key, String value) {
    item(id).withObjectProperty("metadata").put(key, value);
  }

  public long writes() {
    return List.copyOf(server.requests()).stream().filter(StandIn::isWrite).count();
  }

  public long listings() {
    return List.copyOf(server.requests()).stream().filter(request -> page(request) == 1).count();
  }

  public static boolean isWrite(Request request) {
    return !request.method().equals("GET");
  }

  /** Answers the first request that matches, and no other. */
  public void once(Predicate<Request> when, Supplier<Response> then) {
    AtomicBoolean done = new AtomicBoolean();
    interference = request -> when.test(request) && !done.getAndSet(true) ? then.get() : null;
  }

  public static Response limited() {
    return new Response(429, "{\"detail\":\"Rate limit exceeded\"}", Map.of("Retry-After", "0"));
  }

  public static Response error(int status, String detail) {
    return new Response(status, Json.object().put("detail", detail).put("message", detail));
  }

  public static Response ok(JsonNode body) {
    return new Response(200, Json.write(body));
  }

  static List<String> all(Request request, String name) {
    return Stream.of(requireNonNullElse(request.uri().getRawQuery(), "").split("&"))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> URLDecoder.decode(pair.substring(name.length() + 1), UTF_8))
        .toList();
  }

  static String query(Request request, String name, String otherwise) {
    return all(request, name).stream().findFirst().orElse(otherwise);
  }

  @Override
  public void close() {
    server.close();
  }
}
