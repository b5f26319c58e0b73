package dev.evalsync.ingest.slack.reading;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Gathers all the text that a message shows, as markup: its blocks, attachments and snippets. */
final class MessageMarkup {
  /** Blocks that hold controls or pictures, and no text of the message. */
  private static final Set<String> WITHOUT_TEXT =
      Set.of("actions", "context_actions", "input", "divider", "image", "button");

  /** Where the other blocks and their text objects keep text, in reading order. */
  private static final List<String> TEXT_KEYS =
      List.of(
          "title",
          "subtitle",
          "caption",
          "text",
          "body",
          "description",
          "fields",
          "elements",
          "blocks",
          "child_blocks",
          "details",
          "output");

  private MessageMarkup() {}

  /** What its author wrote. With blocks, {@code text} is only the notification. */
  static String own(JsonNode message) {
    String blocks = blocks(message.path("blocks"));
    return blocks.isBlank() ? Json.text(message.path("text")) : blocks;
  }

  /** Its attachments, forwarded messages and snippets. The preview of a link is none of them. */
  static String attached(JsonNode message) {
    return lines(
        Stream.concat(
            message
                .path("attachments")
                .valueStream()
                .filter(attachment -> !isLinkPreview(attachment))
                .map(MessageMarkup::attachment),
            message
                .path("files")
                .valueStream()
                .filter(MessageMarkup::isWholeSnippet)
                .map(file -> Escape.tags(Json.text(file.path("preview"))))));
  }

  /** Whether it shows a picture or has a file, whose content evalsync can't read. */
  static boolean hasUnreadFile(JsonNode message) {
    return message.path("files").valueStream().anyMatch(file -> !isWholeSnippet(file))
        || message
            .path("blocks")
            .valueStream()
            .anyMatch(block -> Set.of("image", "file", "video").contains(type(block)))
        || message
            .path("attachments")
            .valueStream()
            .filter(attachment -> !isLinkPreview(attachment))
            .anyMatch(attachment -> attachment.has("image_url") || hasUnreadFile(attachment));
  }

  private static boolean isWholeSnippet(JsonNode file) {
    return !Json.isBlank(file.path("preview"))
        && file.path("lines_more").asInt() == 0
        && !file.path("preview_is_truncated").asBoolean();
  }

  private static boolean isLinkPreview(JsonNode attachment) {
    return Stream.of("from_url", "original_url", "app_unfurl_url").anyMatch(attachment::has)
        && Stream.of("is_share", "is_msg_unfurl", "message_blocks").noneMatch(attachment::has);
  }

  private static String attachment(JsonNode attachment) {
    String forwarded =
        lines(
            attachment
                .path("message_blocks")
                .valueStream()
                .map(shared -> own(shared.path("message"))));
    String all =
        lines(
            Stream.of(
                    Json.text(attachment.path("pretext")),
                    Json.text(attachment.path("title")),
                    forwarded.isBlank() ? Json.text(attachment.path("text")) : forwarded,
                    lines(attachment.path("fields").valueStream().map(MessageMarkup::field)),
                    blocks(attachment.path("blocks")))
                .filter(part -> !BotPhrases.isFooter(part)));
    boolean onlyControls = attachment.has("actions") || attachment.has("blocks");
    return all.isBlank() && !onlyControls ? Json.text(attachment.path("fallback")) : all;
  }

  private static String field(JsonNode field) {
    String title = Json.text(field.path("title"));
    return (title.isBlank() ? "" : title + ": ") + Json.text(field.path("value"));
  }

  private static String blocks(JsonNode blocks) {
    return lines(
        blocks.valueStream().map(MessageMarkup::block).filter(text -> !BotPhrases.isFooter(text)));
  }

  private static String block(JsonNode block) {
    if (!block.isContainerNode()) {
      return Json.text(block);
    }
    if (block.isArray()) {
      return lines(block.valueStream().map(MessageMarkup::block));
    }
    if (WITHOUT_TEXT.contains(type(block))) {
      return "";
    }
    return switch (type(block)) {
      case "rich_text_section" -> inline(block).stripTrailing();
      case "rich_text_quote" -> lines(inline(block).lines().map(line -> "&gt; " + line));
      case "rich_text_preformatted" -> "```" + inline(block) + "```";
      case "rich_text_list" -> list(block);
      case "table", "data_table" ->
          lines(
              Stream.concat(
                  Stream.of(block(block.path("caption"))),
                  block.path("rows").valueStream().map(MessageMarkup::tableRow)));
      case "markdown", "raw_text", "raw_number" ->
          Escape.tags(Json.text(block.path(block.has("text") ? "text" : "value")));
      default -> lines(TEXT_KEYS.stream().map(block::path).map(MessageMarkup::block));
    };
  }

  private static String tableRow(JsonNode row) {
    return row.valueStream().map(MessageMarkup::block).collect(Collectors.joining(" | "));
  }

  private static String list(JsonNode list) {
    boolean ordered = list.path("style").asText().equals("ordered");
    String indent = "  ".repeat(Math.max(0, Math.min(8, list.path("indent").asInt())));
    JsonNode items = list.path("elements");
    int first = list.path("offset").asInt() + 1;
    return lines(
        IntStream.range(0, items.size())
            .mapToObj(i -> indent + (ordered ? (first + i) + ". " : "• ") + block(items.path(i))));
  }

  private static String inline(JsonNode section) {
    return section
        .path("elements")
        .valueStream()
        .map(MessageMarkup::element)
        .collect(Collectors.joining());
  }

  private static String element(JsonNode element) {
    UnaryOperator<String> value = key -> Escape.tags(Json.text(element.path(key)));
    String text = value.apply("text");
    return switch (type(element)) {
      case "user" -> "<@" + value.apply("user_id") + ">";
      case "channel" -> "<#" + value.apply("channel_id") + ">";
      case "usergroup" -> "@" + value.apply("usergroup_id");
      case "broadcast" -> "@" + value.apply("range");
      case "emoji" -> ":" + value.apply("name") + ":";
      case "link" -> "<" + value.apply("url") + (text.isEmpty() ? "" : "|" + text) + ">";
      case "date" -> value.apply(element.has("fallback") ? "fallback" : "timestamp");
      case "color" -> value.apply("value");
      default -> {
        if (element.at("/style/code").asBoolean()) {
          yield "`" + text + "`";
        }
        // Struck text says the opposite of plain text, so it keeps its marks.
        yield element.at("/style/strike").asBoolean() ? "~" + text + "~" : text;
      }
    };
  }

  private static String type(JsonNode node) {
    return node.path("type").asText();
  }

  private static String lines(Stream<String> parts) {
    return parts.filter(part -> !part.isBlank()).collect(Collectors.joining("\n"));
  }
}
