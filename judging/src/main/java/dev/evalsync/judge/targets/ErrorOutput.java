package dev.evalsync.judge.targets;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Recognises output that reports a failure, and words it for a result's reason. */
final class ErrorOutput {
  private static final int MAX_LINES = 40;
  private static final int MAX_LINE = 400;
  private static final String TRACEBACK = "Traceback (most recent call last):";
  private static final Pattern PYTHON_PLACE = Pattern.compile("\\s+File \"(.+)\", line (\\d+).*");
  private static final Pattern PAGE =
      Pattern.compile(
          "(?is)(?:<\\?xml[^>]*+>|<!--.*?-->|\\s){0,20}<(?:!doctype"
              + " html|html|head|body|title|meta|form)[\\s>]");
  private static final Pattern TITLE = Pattern.compile("(?i)<title[^>]*+>([^<]*)");

  private ErrorOutput() {}

  /** Throws if a text is a web page or a traceback, where an answer was due. */
  static void refuse(String text) {
    if (text.startsWith(TRACEBACK)) {
      throw CallFailedException.ofRow("target_error", readable(text));
    }
    if (PAGE.matcher(text).lookingAt()) {
      Matcher title = TITLE.matcher(text);
      String named =
          title.find()
              ? " titled \"" + Texts.shorten(Texts.oneLine(title.group(1)), 100) + "\""
              : "";
      throw CallFailedException.ofRow(
          "unreadable",
          "The reply is a web page"
              + named
              + ", such as a sign-in page or a gateway's. Check the address and its headers. To"
              + " grade a page, send it as {\"answer\": \"…\"}.");
    }
  }

  /** Throws if JSON reports an error, unless the row expects such a key. */
  static void refuse(JsonNode json, AnswerShape shape) {
    boolean failed =
        Stream.of("error", "errors", "error_message", "errorMessage", "exception", "traceback")
            .anyMatch(key -> !shape.keys().contains(key) && isSet(json.path(key)));
    boolean saysSo =
        json.path("status")
                .asText()
                .matches("(?i)error|failed|failure|queued|in_progress|[45]\\d\\d")
            || json.path("statusCode").asInt() >= 400
            || json.path("type").asText().equals("error")
            || Stream.of("ok", "success").anyMatch(key -> json.path(key).asText().equals("false"))
            || (json.size() == 1 && json.has("detail"));
    if (failed || (saysSo && !shape.takesWhole(json))) {
      JsonNode error = json.path("error");
      throw CallFailedException.ofRow(
          "target_error", error.isTextual() ? readable(error.asText()) : readable(Json.text(json)));
    }
  }

  private static boolean isSet(JsonNode error) {
    return !Json.isBlank(error) && !error.asText().matches("(?i)false|0|none|null");
  }

  /**
   * The end of a program's error output, with its lines kept. A Python exception and its place come
   * first.
   */
  static String readable(String output) {
    List<String> lines =
        output
            .strip()
            .lines()
            .map(
                line ->
                    Texts.shorten(line.replaceAll("\\e\\[[\\d;]*m", "").stripTrailing(), MAX_LINE))
            .toList();
    String end =
        (lines.size() > MAX_LINES ? "…\n" : "")
            + String.join("\n", lines.subList(Math.max(0, lines.size() - MAX_LINES), lines.size()));
    String place = "";
    for (String line :
        lines.subList(
            lines.contains(TRACEBACK) ? lines.lastIndexOf(TRACEBACK) + 1 : lines.size(),
            lines.size())) {
      Matcher frame = PYTHON_PLACE.matcher(line);
      if (frame.matches()) {
        // The team's own code says more than the library that it called.
        boolean library =
            frame.group(1).matches(".*(site-packages|dist-packages|[/\\\\]lib[/\\\\]python).*");
        place =
            library && !place.isEmpty()
                ? place
                : " (%s, line %s)"
                    .formatted(frame.group(1).replaceFirst(".*[/\\\\]", ""), frame.group(2));
      } else if (!line.startsWith(" ")) {
        return line + place + "\n" + end;
      }
    }
    return end;
  }
}
