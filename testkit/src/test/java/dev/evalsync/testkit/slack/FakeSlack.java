package dev.evalsync.testkit.slack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.LocalServer.Request;
import dev.evalsync.testkit.LocalServer.Response;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.java_websocket.WebSocket;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.server.WebSocketServer;

/**
 * A Slack on loopback that keeps the documented rules: errors inside a 200, short pages, triggers
 * that work once.
 */
public final class FakeSlack implements AutoCloseable {
  static final String CHANNEL = "C0HELP";
  public static final String ALERTS = "C0ALERTS";
  public static final String SECRET = "signing-sécret";
  public static final Map<String, String> VARIABLES =
      Map.of("SIGNING", SECRET, "BOT", "xoxb-test", "APP", "xapp-test");
  private static final int PAGE = 2;

  private final LocalServer http = new LocalServer(this::serve);
  private final List<ObjectNode> messages = new CopyOnWriteArrayList<>();
  private final Map<String, JsonNode> views = new ConcurrentHashMap<>();
  private final Map<String, Queue<UnaryOperator<Supplier<Response>>>> faults =
      new ConcurrentHashMap<>();
  private final Map<String, JsonNode> acknowledged = new ConcurrentHashMap<>();
  private final AtomicInteger ids = new AtomicInteger();
  private final Map<String, List<String>> elsewhere = new ConcurrentHashMap<>();
  private long seconds = 1_700_000_000;
  private Sockets sockets;
  private volatile WebSocket connection;
  public volatile Predicate<String> down = method -> false;

  /** The bot token that it accepts. */
  public volatile String botToken = VARIABLES.get("BOT");

  /** The bot token's scopes: at first those of release 1.0's manifest. */
  public volatile String scopes =
      "app_mentions:read,channels:history,chat:write,commands,groups:history,reactions:read";

  /** Whether the WebSocket's address answers 403, as a proxy may. */
  public volatile boolean socketBlocked;

  /** Turns a local URL into the one that clients are told. */
  public volatile UnaryOperator<String> publicUrl = url -> url;

  public String apiUrl() {
    return publicUrl.apply(http.url()) + "/api";
  }

  /** The {@code slack:} line of evalsync.yml, with more keys. */
  public String config(String keys) {
    return "slack: {dataset: d, bot_token_env: BOT, api_url: \"" + apiUrl() + "\", " + keys + "}\n";
  }

  /** Adds a message, by a bot if the author begins with B, and returns its id. */
  public String say(String thread, String author, String text) {
    return post(thread, Payloads.message(author, text));
  }

  /** Adds a message of any shape, and returns its id. */
  public synchronized String post(String thread, ObjectNode content) {
    String ts = "%d.%06d".formatted(seconds, 100 * ids.incrementAndGet());
    ObjectNode message = content.deepCopy().put("type", "message").put("ts", ts);
    messages.add(thread == null ? message : message.put("thread_ts", thread));
    return ts;
  }

  /** Lets time pass before the next message. */
  public synchronized void pass(Duration time) {
    seconds += time.toSeconds();
  }

  /** Replaces the text and the blocks of a message. */
  public synchronized void edit(String ts, ObjectNode content) {
    ObjectNode old = message(ts);
    messages.set(
        messages.indexOf(old), old.deepCopy().<ObjectNode>without("blocks").setAll(content));
  }

  /** What evalsync posted to a person or to the alerts channel. */
  public List<String> postsTo(String channel) {
    return List.copyOf(elsewhere.getOrDefault(channel, List.of()));
  }

  /** A question, a bot's answer and a remark; returns the thread. */
  public String incident(String question, String answer, String remark) {
    String thread = say(null, "U1", question);
    say(thread, "BAGENT", answer);
    say(thread, "U2", remark);
    return thread;
  }

  public ObjectNode message(String ts) {
    return messages.stream()
        .filter(message -> message.get("ts").asText().equals(ts))
        .findAny()
        .orElse(null);
  }

  /** What evalsync posted in the thread, or with null in the channel. */
  public List<ObjectNode> posts(String thread) {
    return messages.stream()
        .filter(
            message ->
                message.path("bot_id").asText().equals("BSELF")
                    && Objects.equals(thread, message.path("thread_ts").textValue()))
        .toList();
  }

  public List<String> replies(String thread) {
    return posts(thread).stream().map(post -> post.get("text").asText()).toList();
  }

  /** Waits until the thread has exactly this many replies, and returns the last. */
  public String awaitReply(String thread, int count) {
    Api.eventually(() -> assertThat(replies(thread)).hasSize(count));
    return replies(thread).get(count - 1);
  }

  public JsonNode awaitView(String trigger) {
    Api.eventually(() -> assertThat(views).containsKey(trigger));
    return views.get(trigger);
  }

  /** The next calls of the method get these replies; a null lets one through. */
  public void failNext(String method, Response... replies) {
    for (Response reply : replies) {
      fault(method, usual -> reply == null ? usual : () -> reply);
    }
  }

  /** The next call of the method takes effect, and its caller is told that it failed. */
  public void loseNextReply(String method) {
    fault(
        method,
        usual ->
            () -> {
              usual.get();
              return new Response(504, "");
            });
  }

  private void fault(String method, UnaryOperator<Supplier<Response>> fault) {
    faults.computeIfAbsent(method, unused -> new ConcurrentLinkedQueue<>()).add(fault);
  }

  public List<String> calls(String method) {
    return List.copyOf(http.requests()).stream()
        .filter(request -> request.uri().getPath().endsWith(method))
        .map(Request::body)
        .toList();
  }

  public static Response error(String error) {
    return new Response(200, Json.object().put("ok", false).put("error", error));
  }

  public static Response limited() {
    return new Response(429, "", Map.of("Retry-After", "1"));
  }

  private Response serve(Request request) {
    if (request.uri().getPath().equals("/blocked")) {
      return new Response(403, "");
    }
    String method = request.uri().getPath().substring("/api/".length());
    if (down.test(method)) {
      return new Response(503, "<html>");
    }
    String token = method.equals("apps.connections.open") ? VARIABLES.get("APP") : botToken;
    if (!("Bearer " + token).equals(request.headers().getFirst("Authorization"))) {
      return error("invalid_auth");
    }
    Map<String, String> form =
        Stream.of(request.body().split("&"))
            .map(pair -> pair.split("=", 2))
            .filter(pair -> pair.length == 2)
            .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
    Supplier<Response> usual = () -> answer(method, form);
    return requireNonNullElse(
            faults.getOrDefault(method, new ArrayDeque<>()).poll(),
            UnaryOperator.<Supplier<Response>>identity())
        .apply(usual)
        .get();
  }

  private Response answer(String method, Map<String, String> form) {
    String channel = form.getOrDefault("channel", CHANNEL);
    ObjectNode ok = Json.object().put("ok", true);
    if (!keepsLimits(Api.json(form.getOrDefault("blocks", "[]")))) {
      return error("invalid_blocks");
    }
    if (method.equals("chat.postMessage") && (channel.startsWith("U") || channel.equals(ALERTS))) {
      elsewhere
          .computeIfAbsent(channel, unused -> new CopyOnWriteArrayList<>())
          .add(form.get("text"));
      return new Response(200, ok.put("ts", "1." + ids.incrementAndGet()));
    }
    if (!channel.equals(CHANNEL)) {
      return error(channel.startsWith("D") ? "channel_not_found" : "not_in_channel");
    }
    return switch (method) {
      case "auth.test" ->
          new Response(
              200,
              ok.put("team_id", "T1").put("user_id", "USELF").put("bot_id", "BSELF").toString(),
              Map.of("x-oauth-scopes", scopes));
      case "chat.getPermalink" ->
          new Response(200, ok.put("permalink", permalink(form.get("message_ts"))));
      case "chat.postMessage" ->
          new Response(200, ok.put("ts", post(form.get("thread_ts"), own(form))));
      case "chat.update" -> {
        edit(form.get("ts"), own(form));
        yield new Response(200, ok);
      }
      case "conversations.replies" ->
          page(ok, form.get("ts"), Integer.parseInt(form.getOrDefault("cursor", "0")));
      case "views.open" ->
          views.putIfAbsent(form.get("trigger_id"), Api.json(form.get("view"))) == null
              ? new Response(200, ok)
              : error("exchanged_trigger_id");
      case "apps.connections.open" ->
          new Response(
              200,
              ok.put(
                  "url",
                  publicUrl.apply(
                      socketBlocked
                          ? http.url() + "/blocked"
                          : "ws://127.0.0.1:" + socketPort() + "/")));
      default -> error("unknown_method");
    };
  }

  private static ObjectNode own(Map<String, String> form) {
    return Payloads.message("BSELF", form.get("text")).set("blocks", Api.json(form.get("blocks")));
  }

  private static boolean keepsLimits(JsonNode blocks) {
    List<String> actions = blocks.findValuesAsText("action_id");
    return blocks.size() <= 50
        && Set.copyOf(actions).size() == actions.size()
        && blocks.valueStream().allMatch(block -> block.at("/text/text").asText().length() <= 3_000)
        && blocks.findValuesAsText("value").stream().allMatch(value -> value.length() <= 2_000);
  }

  private Response page(ObjectNode ok, String ts, int from) {
    if (message(ts) == null) {
      return error("thread_not_found");
    }
    List<ObjectNode> replies =
        messages.stream().filter(message -> message.path("thread_ts").asText().equals(ts)).toList();
    boolean more = from + PAGE < replies.size();
    ok.put("has_more", more)
        .putArray("messages")
        .add(message(ts))
        .addAll(replies.stream().skip(from).limit(PAGE).toList());
    ok.putObject("response_metadata").put("next_cursor", more ? "" + (from + PAGE) : "");
    return new Response(200, ok);
  }

  public static String permalink(String ts) {
    return "https://team.slack.example/archives/" + CHANNEL + "/p" + ts.replace(".", "");
  }

  private synchronized int socketPort() {
    if (sockets == null) {
      sockets = new Sockets();
      sockets.start();
    }
    return sockets.port.join();
  }

  public WebSocket awaitConnection() {
    Api.eventually(() -> assertThat(connection != null && connection.isOpen()).isTrue());
    return connection;
  }

  /** Sends a payload by Socket Mode, and returns its acknowledgement. */
  public JsonNode deliver(String type, JsonNode payload) {
    String id = "envelope-" + ids.incrementAndGet();
    awaitConnection()
        .send(
            Json.object()
                .put("envelope_id", id)
                .put("type", type)
                .set("payload", payload)
                .toString());
    Api.eventually(() -> assertThat(acknowledged).containsKey(id));
    return acknowledged.get(id);
  }

  @Override
  public synchronized void close() throws InterruptedException {
    http.close();
    if (sockets != null) {
      sockets.stop();
    }
  }

  private final class Sockets extends WebSocketServer {
    final CompletableFuture<Integer> port = new CompletableFuture<>();

    Sockets() {
      super(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1);
    }

    @Override
    public void onStart() {
      port.complete(getPort());
    }

    @Override
    public void onOpen(WebSocket socket, ClientHandshake handshake) {
      socket.send("{\"type\":\"hello\"}");
      connection = socket;
    }

    @Override
    public void onMessage(WebSocket socket, String message) {
      acknowledged.put(Api.json(message).get("envelope_id").asText(), Api.json(message));
    }

    @Override
    public void onClose(WebSocket socket, int code, String reason, boolean remote) {}

    @Override
    public void onError(WebSocket socket, Exception error) {
      port.completeExceptionally(error);
    }
  }
}
