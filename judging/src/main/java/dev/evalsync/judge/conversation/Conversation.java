package dev.evalsync.judge.conversation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.models.Messages;
import dev.evalsync.schemas.DataUrls;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A row's inputs, read as a chat. Any inputs are one: at the least, a single message from the user.
 *
 * @param earlier the row's system prompt and the messages that it lists
 * @param asked the inputs that make up a further message from the user; none if the list ends with
 *     the question
 * @param images data URLs, which go with the last message
 * @param tools {@code tools} and {@code tool_choice}, or neither
 * @param turns questions to ask one after another, each after the reply to the last
 * @param historyKeys the inputs that held the messages or the turns
 * @param unsent the inputs for which a chat has no place
 */
public record Conversation(
    List<ObjectNode> earlier,
    ObjectNode asked,
    List<String> images,
    ObjectNode tools,
    List<String> turns,
    Set<String> historyKeys,
    Set<String> unsent) {
  public static final String TURNS = "turns";
  public static final String MESSAGES = "messages";

  private static final Pattern HISTORY_KEY =
      Pattern.compile("(?i).*(history|messages|conversation|dialog(ue)?)");
  private static final Pattern QUESTION_KEY =
      Pattern.compile("(?i)(user_?)?(question|input|query|prompt|message|text)");
  private static final Pattern ID_KEY = Pattern.compile("(?i:(.*[_-])?id)|.*[a-z]Id");

  public static Conversation of(ObjectNode inputs) {
    ObjectNode rest = Json.object().setAll(inputs);
    Set<String> historyKeys = new LinkedHashSet<>();
    List<ObjectNode> earlier = new ArrayList<>();
    // A history comes before a list of messages that goes on from it, whatever the columns' order.
    for (String key : keys(inputs).sorted(Comparator.comparing(MESSAGES::equals)).toList()) {
      JsonNode value = MessageShapes.decoded(inputs.path(key));
      Optional<List<ObjectNode>> messages =
          HISTORY_KEY.matcher(key).matches()
              ? Json.isBlank(value) ? Optional.of(List.of()) : MessageShapes.history(value)
              : MessageShapes.messages(value)
                  .filter(list -> list.stream().anyMatch(Conversation::isUsers));
      if (messages.isPresent()) {
        earlier.addAll(messages.get());
        historyKeys.add(key);
      }
    }
    JsonNode listed = MessageShapes.decoded(inputs.path(TURNS));
    boolean hasTurns =
        listed.isArray() && !listed.isEmpty() && listed.valueStream().allMatch(JsonNode::isTextual);
    if (hasTurns) {
      historyKeys.add(TURNS);
    }
    rest.remove(historyKeys);
    ObjectNode tools = takeTools(rest);
    List<String> images = takeImages(rest);
    takeSystemPrompt(rest, !historyKeys.isEmpty())
        .filter(system -> !earlier.contains(system))
        .ifPresent(system -> earlier.add(0, system));
    // While turns are being asked, the messages already end with the current one.
    boolean endsWithQuestion =
        !earlier.isEmpty() && Messages.role(earlier.get(earlier.size() - 1)).matches("user|tool");
    List<String> turns =
        hasTurns && !endsWithQuestion
            ? listed.valueStream().map(JsonNode::asText).toList()
            : List.of();
    if (endsWithQuestion) {
      String last = Messages.text(earlier.get(earlier.size() - 1).path("content"));
      rest.properties().removeIf(input -> input.getValue().asText().equals(last));
    }
    Set<String> unsent = new LinkedHashSet<>();
    if (!historyKeys.isEmpty()) {
      boolean asksMore =
          !hasTurns && (!endsWithQuestion || keys(rest).anyMatch(Conversation::isQuestionKey));
      keys(rest).filter(key -> !asksMore || isIdKey(key)).forEach(unsent::add);
    }
    return new Conversation(
        earlier, rest.remove(unsent), images, tools, turns, historyKeys, unsent);
  }

  /** Whether an input of this name usually holds the question. */
  public static boolean isQuestionKey(String key) {
    return QUESTION_KEY.matcher(key).matches();
  }

  /** Whether an input of this name identifies something, as {@code user_id} does. */
  public static boolean isIdKey(String key) {
    return ID_KEY.matcher(key).matches();
  }

  private static ObjectNode takeTools(ObjectNode rest) {
    ObjectNode tools = Json.object();
    for (String key : List.of("tools", "functions")) {
      MessageShapes.tools(MessageShapes.decoded(rest.path(key)))
          .ifPresent(
              described -> {
                described.forEach(tool -> tools.withArrayProperty("tools").add(tool));
                rest.remove(key);
              });
    }
    if (!tools.isEmpty() && rest.hasNonNull("tool_choice")) {
      tools.set("tool_choice", MessageShapes.toolChoice(rest.remove("tool_choice")));
    }
    return tools;
  }

  private static List<String> takeImages(ObjectNode rest) {
    List<String> images = new ArrayList<>();
    for (String key : keys(rest).toList()) {
      JsonNode value = rest.path(key);
      List<String> urls =
          (value.isArray() ? value.valueStream() : Stream.of(value)).map(JsonNode::asText).toList();
      if (!urls.isEmpty()
          && urls.stream()
              .allMatch(url -> url.startsWith("data:image/") && DataUrls.parse(url).isPresent())) {
        images.addAll(urls);
        rest.remove(key);
      }
    }
    return images;
  }

  /** An input named {@code system} may be about anything, so it is a prompt only in a chat. */
  private static Optional<ObjectNode> takeSystemPrompt(ObjectNode rest, boolean isChat) {
    return (isChat ? Stream.of("system_prompt", "system") : Stream.of("system_prompt"))
        .filter(key -> rest.path(key).isTextual() && (isChat || rest.size() > 1))
        .findFirst()
        .map(key -> Messages.of("system", rest.remove(key).asText()));
  }

  /** Whether the inputs list any messages or turns. */
  public boolean hasHistory() {
    return !turns.isEmpty() || earlier.stream().anyMatch(message -> !Messages.isSystem(message));
  }

  /**
   * The whole chat, ending with what the target must reply to. Turns stand with no replies between
   * them.
   */
  public List<ObjectNode> messages() {
    if (!turns.isEmpty()) {
      return Stream.concat(earlier.stream(), turns.stream().map(turn -> Messages.of("user", turn)))
          .toList();
    }
    return withQuestion(earlier, asked.isEmpty() ? "" : plain(asked));
  }

  /** These messages, then the question if there is one. The images go with the last of them. */
  public List<ObjectNode> withQuestion(List<ObjectNode> before, String question) {
    List<ObjectNode> all = new ArrayList<>(before);
    if (!question.isEmpty() || all.stream().noneMatch(Conversation::isUsers)) {
      all.add(Messages.of("user", question));
    }
    if (!images.isEmpty()) {
      ObjectNode last = all.remove(all.size() - 1).deepCopy();
      JsonNode content = last.path("content");
      ArrayNode parts = content instanceof ArrayNode listed ? listed : last.putArray("content");
      if (!content.asText().isEmpty()) {
        parts.add(Messages.textPart(content.asText()));
      }
      images.forEach(url -> parts.add(Messages.imagePart(url)));
      all.add(last);
    }
    return all;
  }

  /** A lone text input as it stands, and any other inputs as JSON. */
  public static String plain(ObjectNode inputs) {
    return Json.text(loneTextOrAll(inputs));
  }

  /** As {@link #plain}, but a lone number or boolean stands as it is too. */
  public static String loneValueOrAll(ObjectNode inputs) {
    JsonNode lone = inputs.size() == 1 ? inputs.elements().next() : inputs;
    return lone.isNumber() || lone.isBoolean() ? Json.text(lone) : plain(inputs);
  }

  public static JsonNode loneTextOrAll(ObjectNode inputs) {
    JsonNode lone = inputs.size() == 1 ? inputs.elements().next() : inputs;
    return lone.isTextual() ? lone : inputs;
  }

  private static boolean isUsers(ObjectNode message) {
    return Messages.role(message).equals("user");
  }

  private static Stream<String> keys(ObjectNode object) {
    return object.propertyStream().map(Map.Entry::getKey);
  }
}
