package dev.evalsync.judge.models;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Chat messages in OpenAI's form, which is the one that evalsync passes around: a {@code role}, a
 * {@code content} that is text or a list of parts, and perhaps {@code tool_calls}.
 */
public final class Messages {
  private Messages() {}

  public static ObjectNode of(String role, String content) {
    return Json.object().put("role", role).put("content", content);
  }

  public static ObjectNode textPart(String text) {
    return Json.object().put("type", "text").put("text", text);
  }

  public static ObjectNode imagePart(String url) {
    return Json.object().put("type", "image_url").set("image_url", Json.object().put("url", url));
  }

  public static String role(JsonNode message) {
    return message.path("role").asText();
  }

  public static boolean isSystem(JsonNode message) {
    return role(message).equals("system") || role(message).equals("developer");
  }

  /** A content's text, without its images, thinking and other parts. */
  public static String text(JsonNode content) {
    return content.isArray() ? parts(content, "text") : Json.text(content);
  }

  /** A message's thinking, under whichever name its server gives it. */
  public static String thinking(JsonNode message) {
    return Stream.of("reasoning_content", "reasoning", "thinking")
        .map(message::path)
        .filter(JsonNode::isTextual)
        .map(JsonNode::asText)
        .findFirst()
        .orElseGet(() -> parts(message.path("content"), "thinking"));
  }

  /**
   * A part's text stands under the name of its type, which some servers prefix, as in {@code
   * output_text}.
   */
  private static String parts(JsonNode content, String type) {
    return content
        .valueStream()
        .filter(part -> part.path("type").asText().endsWith(type))
        .map(part -> text(part.path(type)))
        .collect(Collectors.joining());
  }
}
