package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Joins a reply that came in pieces, as server-sent events or as JSON Lines, into one object with
 * the keys of a recorded answer. Pieces that are about something else, such as sources, progress or
 * thinking, never become part of {@code answer}.
 */
public final class StreamedReply {
  /**
   * The key that marks a joined reply. It lists where the pieces had text, the place that was taken
   * first.
   */
  public static final String JOINED_FROM = "joined_from";

  private static final Pattern EVENT_LINE =
      Pattern.compile("(?:data|event|id|retry)?:.*", Pattern.DOTALL);
  private static final List<String> TEXT_KEYS =
      List.of(
          "answer",
          "delta",
          "token",
          "content",
          "text",
          "chunk",
          "response",
          "output",
          "textDelta",
          "message",
          "data");
  private static final List<String> CARRIED_KEYS = List.of("context", "cost", "trace_url", "error");
  // The Vercel AI SDK's data stream marks each line's kind with one character.
  private static final Map<Character, String> DATA_STREAM_PARTS =
      Map.of('0', "", 'g', "reasoning", '3', "error", '9', "tool_call");
  private static final Pattern THINKING = Pattern.compile("think|thought|reason");
  private static final Pattern ASIDE =
      Pattern.compile(
          "source|context|citation|retriev|document|search|meta|status|log|debug|ping|heartbeat|tool|function|usage|step|progress|start|suggest|title|plan|observ|action");
  private static final Pattern FINAL = Pattern.compile("final|done|\\bend|_end|complete|result");

  private final Function<JsonNode, JsonNode> configuredText;
  private final ObjectNode joined = Json.object();
  private final ObjectNode usage = Json.object();
  private final Map<String, List<String>> piecesByKey = new LinkedHashMap<>();
  private final StringBuilder thinking = new StringBuilder();
  private final Map<String, ObjectNode> calls = new LinkedHashMap<>();
  private @Nullable String finalText;
  private boolean finalIsAnswer;
  private boolean endIsDue;
  private boolean ended;

  private StreamedReply(Function<JsonNode, JsonNode> configuredText) {
    this.configuredText = configuredText;
  }

  /** One event, or one line, which has no name. */
  public record Frame(String name, String data) {}

  /** The frames of a body; none if it is not a stream. */
  public static List<Frame> frames(String body) {
    List<String> lines = body.lines().filter(line -> !line.isBlank()).toList();
    if (lines.stream().allMatch(EVENT_LINE.asMatchPredicate())
        && lines.stream().anyMatch(line -> line.startsWith("data:"))) {
      return events(body);
    }
    if (lines.size() > 1
        && lines.stream()
            .allMatch(
                line ->
                    line.matches("[0-9a-k]:.+")
                        && !Json.parseOrMissing(line.substring(2)).isMissingNode())) {
      return lines.stream()
          .map(
              line ->
                  new Frame(
                      DATA_STREAM_PARTS.getOrDefault(line.charAt(0), "meta"), line.substring(2)))
          .toList();
    }
    boolean jsonLines =
        lines.size() > 1 && lines.stream().allMatch(line -> Json.parseOrMissing(line).isObject());
    return jsonLines ? lines.stream().map(line -> new Frame("", line)).toList() : List.of();
  }

  private static List<Frame> events(String body) {
    List<Frame> frames = new ArrayList<>();
    String name = "";
    List<String> data = new ArrayList<>();
    for (String line : (body + "\n\n").lines().toList()) {
      boolean endsEvent = line.isEmpty();
      if (line.startsWith("event:")) {
        name = line.substring("event:".length()).strip();
      } else if (line.startsWith("data:")) {
        data.add(line.substring(line.startsWith("data: ") ? "data: ".length() : "data:".length()));
        // Some servers leave out the blank line after each piece of JSON.
        endsEvent = data.size() == 1 && Json.parseOrMissing(data.get(0)).isObject();
      }
      if (endsEvent) {
        if (!data.isEmpty()) {
          frames.add(new Frame(name, String.join("\n", data)));
        }
        name = "";
        data.clear();
      }
    }
    return frames;
  }

  /** Joins a model server's frames. */
  static ObjectNode join(List<Frame> frames) {
    return join(frames, frame -> MissingNode.getInstance());
  }

  /**
   * Joins the frames.
   *
   * @param configuredText finds a frame's text where the configuration says that it is
   */
  public static ObjectNode join(List<Frame> frames, Function<JsonNode, JsonNode> configuredText) {
    StreamedReply reply = new StreamedReply(configuredText);
    frames.forEach(reply::add);
    return reply.finish();
  }

  /** Reads what {@link #join} made. */
  static Completion completion(JsonNode joined) {
    return new Completion(
        Json.text(joined.path("answer")),
        Json.text(joined.path("thinking")),
        joined.path("tool_calls").valueStream().map(ToolCall::of).toList(),
        Completion.Ending.of(joined.path("finish_reason").asText()),
        Completion.tokensIn(joined.path("usage")));
  }

  private void add(Frame frame) {
    JsonNode json = Json.parseOrMissing(frame.data());
    String kind =
        String.join(" ", frame.name(), json.path("type").asText(), json.path("event").asText())
            .strip()
            .toLowerCase(Locale.ROOT);
    if (frame.data().strip().matches("\\[(DONE|END)]") || kind.contains("message_stop")) {
      ended = true;
    } else if ((kind.contains("error") || kind.endsWith("failed")) && !json.has("error")) {
      joined.put("error", frame.data());
    } else if (json.isObject()) {
      addObject(kind, json);
    } else if (kind.equals("context") && json.isArray()) {
      joined.set("context", json);
    } else if (!kind.matches("done|end|close")) {
      addText(kind, "data", json.isTextual() ? json.asText() : frame.data());
    }
  }

  private void addObject(String kind, JsonNode json) {
    CARRIED_KEYS.stream().filter(json::hasNonNull).forEach(key -> joined.set(key, json.get(key)));
    Stream.of(json.at("/message/usage"), json.path("usage"))
        .filter(JsonNode::isObject)
        .forEach(counts -> usage.setAll((ObjectNode) counts));
    Stream.of("prompt_eval_count", "eval_count")
        .filter(json::has)
        .forEach(key -> usage.set(key, json.get(key)));
    for (String place :
        List.of(
            "/choices/0/finish_reason",
            "/delta/stop_reason",
            "/finish_reason",
            "/stop_reason",
            "/done_reason")) {
      if (json.at(place).isTextual()) {
        joined.set("finish_reason", json.at(place));
        ended = true;
      }
    }
    // OpenAI, Anthropic and Ollama each say when they are done, so silence means a lost end.
    endIsDue |=
        json.at("/choices/0").has("finish_reason")
            || kind.contains("message_start")
            || json.path("done").isBoolean();
    ended |= json.path("done").asBoolean();
    JsonNode part =
        Stream.of(
                "/choices/0/delta",
                "/choices/0/message",
                "/choices/0",
                "/content_block",
                "/delta",
                "/message",
                "/token",
                "/data")
            .map(json::at)
            .filter(JsonNode::isObject)
            .findFirst()
            .orElse(json);
    addToolCalls(kind, json, part);
    thinking.append(Messages.thinking(part));
    JsonNode configured = configuredText.apply(json);
    if (configured.isTextual()) {
      addText(kind, "", configured.asText());
    } else if (!json.has("level")
        && !json.has("levelname")
        && !Messages.role(part).matches("user|tool|system")) {
      TEXT_KEYS.stream()
          .filter(
              key ->
                  part.path(key).isTextual() || (key.equals("content") && part.path(key).isArray()))
          .findFirst()
          .ifPresent(
              key ->
                  addText(
                      json.has("choices") || json.has("content_block") ? "" : kind,
                      key,
                      Messages.text(part.path(key))));
    }
  }

  private void addToolCalls(String kind, JsonNode json, JsonNode part) {
    if (part.path("type").asText().equals("tool_use") || part.has("partial_json")) {
      addToCall(json.path("index"), part.path("name"), part.path("partial_json"));
    } else if (kind.matches(".*(tool|function).?(call|use|start|input-available|invocation).*")
        && !ToolCall.of(part).name().isEmpty()) {
      calls.put("whole " + calls.size(), ToolCall.of(part).toJson());
    }
    for (JsonNode call : part.path("tool_calls")) {
      if (call.has("index")) {
        addToCall(call.path("index"), call.at("/function/name"), call.at("/function/arguments"));
      } else {
        calls.put("whole " + calls.size(), ToolCall.of(call).toJson());
      }
    }
  }

  /** A call's arguments come as pieces of JSON text, each with the call's index. */
  private void addToCall(JsonNode index, JsonNode name, JsonNode arguments) {
    ObjectNode call =
        calls.computeIfAbsent(
            index.isMissingNode() ? "whole " + calls.size() : index.asText(),
            unused -> Json.object());
    if (!Json.isBlank(name)) {
      call.set("name", name);
    }
    call.put("arguments", call.path("arguments").asText() + Json.text(arguments));
  }

  private void addText(String kind, String key, String text) {
    if (THINKING.matcher(kind).find()) {
      thinking.append(text);
    } else if (!text.isEmpty() && !ASIDE.matcher(kind).find()) {
      if (FINAL.matcher(kind).find()) {
        finalText = text;
        finalIsAnswer = key.equals("answer") && !piecesByKey.containsKey(key);
      } else {
        piecesByKey.computeIfAbsent(key, unused -> new ArrayList<>()).add(text);
      }
    }
  }

  private ObjectNode finish() {
    List<String> keys =
        piecesByKey.keySet().stream().sorted(Comparator.comparing(TEXT_KEYS::indexOf)).toList();
    String text = keys.isEmpty() ? "" : whole(piecesByKey.getOrDefault(keys.get(0), List.of()));
    // A last event holds the whole answer again, or its last piece, or a word such as "ok".
    boolean restated =
        finalText != null
            && (finalIsAnswer
                || (finalText.length() >= text.strip().length() / 2
                    && (text.isEmpty() || finalText.contains(" "))));
    joined.put("answer", restated ? finalText : text);
    keys.forEach(joined.putArray(JOINED_FROM)::add);
    calls.values().forEach(joined.putArray("tool_calls")::add);
    if (endIsDue && !ended) {
      joined.put("finish_reason", "length");
    }
    return joined.put("thinking", thinking.toString()).set("usage", usage);
  }

  /** Some servers send all the text so far each time, and some repeat it once at the end. */
  private static String whole(List<String> pieces) {
    String last = pieces.get(pieces.size() - 1);
    String before = String.join("", pieces.subList(0, pieces.size() - 1));
    boolean growing =
        IntStream.range(1, pieces.size()).allMatch(i -> pieces.get(i).startsWith(pieces.get(i - 1)))
            && !last.equals(pieces.get(0));
    return growing || (pieces.size() > 2 && last.strip().equals(before.strip()))
        ? last
        : before + last;
  }
}
