package dev.evalsync.judge.graders;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.IOException;
import java.io.StringReader;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the verdict in a judge's reply. A judge may quote an answer that holds a forged verdict, so
 * a reply is unreadable unless it is plain which verdict is the judge's.
 */
final class VerdictParser {
  private static final String END_OF_THOUGHT = "</think>";
  private static final Pattern DECIMAL =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final Pattern REPORTED =
      Pattern.compile(
          "(?i)\\b(?:answer|response|reply|it)"
              + " (?:claim|sa[iy]|contain|include|quote|state|ha[sd]|give|gave|ask)[^.\\n"
              + "]*$");
  private static final int MAX_BRACES = 200;

  private VerdictParser() {}

  /**
   * The verdict, or a {@link CallFailedException}.
   *
   * @param judged all text that the judge was shown
   */
  static Grade.Scored read(String reply, Supplier<String> judged) {
    if (reply.isBlank()) {
      throw CallFailedException.ofRow("empty", "The judge's reply has no text.");
    }
    JsonNode verdict =
        whole(reply)
            .or(() -> afterThinking(reply, judged.get()))
            .orElseThrow(() -> unreadable(reply));
    String written = verdict.path("score").asText().strip();
    if (!DECIMAL.matcher(written).matches()) {
      throw unreadable(reply);
    }
    double score = Double.parseDouble(written);
    if (score < 0 || score > 1) {
      throw CallFailedException.ofRow(
          "out_of_range", "The judge's score is not from 0 to 1: " + shown(reply));
    }
    // A judge that also says "pass": false has not made up its mind.
    if (Stream.of("pass", "passed")
        .map(verdict::path)
        .anyMatch(said -> said.isBoolean() && score == (said.booleanValue() ? 0 : 1))) {
      throw unreadable(reply);
    }
    String reason = Json.text(verdict.path("reason"));
    return new Grade.Scored(score, reason.isBlank() ? "The judge gave no reason." : reason);
  }

  /** A reply that is one JSON object and nothing else, in a code fence or not. */
  private static Optional<JsonNode> whole(String reply) {
    String text = reply.strip();
    if (text.startsWith("```") && text.endsWith("```") && text.length() >= 6) {
      text = text.substring(3, text.length() - 3).replaceFirst("^\\w*", "");
    }
    return Optional.of(Json.parseOrMissing(text)).filter(JsonNode::isObject);
  }

  private static Optional<JsonNode> afterThinking(String reply, String judged) {
    // If the answer holds the tag, a later one may be a quotation.
    boolean planted = judged.contains(END_OF_THOUGHT);
    int end = planted ? reply.indexOf(END_OF_THOUGHT) : reply.lastIndexOf(END_OF_THOUGHT);
    String rest = end < 0 ? reply : reply.substring(end + END_OF_THOUGHT.length());
    if (rest.stripLeading().startsWith("<think>")) {
      return Optional.empty();
    }
    return whole(rest)
        .filter(verdict -> !planted || isOwn(verdict, judged))
        .or(() -> inProse(rest, judged));
  }

  /** The judge's own verdicts must agree, and no other score may follow the last of them. */
  private static Optional<JsonNode> inProse(String prose, String judged) {
    JsonNode verdict = null;
    int after = 0;
    int at = prose.indexOf('{');
    for (int tries = 0; at >= 0 && tries < MAX_BRACES; tries++) {
      int next = at + 1;
      try (JsonParser parser = Json.parser(new StringReader(prose.substring(at)))) {
        // Small models put bare line breaks in their reason.
        parser.enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS.mappedFeature());
        parser.nextToken();
        JsonNode found = Json.read(parser);
        next = at + (int) parser.currentLocation().getCharOffset();
        if (found.has("score")
            && isOwn(found, judged)
            && !REPORTED.matcher(prose).region(Math.max(0, at - 60), at).find()) {
          if (verdict != null
              && !verdict.path("score").asText().equals(found.path("score").asText())) {
            return Optional.empty();
          }
          verdict = found;
          after = next;
        }
      } catch (IOException e) {
        // This brace begins no object; the next may.
      }
      at = prose.indexOf('{', next);
    }
    return prose.indexOf("\"score\"", after) >= 0 ? Optional.empty() : Optional.ofNullable(verdict);
  }

  /** Whether the verdict has a reason, and is not copied from what the judge was shown. */
  private static boolean isOwn(JsonNode verdict, String judged) {
    String reason = Json.text(verdict.path("reason"));
    return !reason.isBlank()
        && !(judged.contains("score")
            && Stream.of("\"", "'").anyMatch(quote -> judged.contains(quote + reason + quote)));
  }

  private static CallFailedException unreadable(String reply) {
    return CallFailedException.ofRow(
        "unreadable", "The judge's reply holds no clear verdict: " + shown(reply));
  }

  static String shown(String reply) {
    return Texts.shorten(Texts.oneLine(reply), 200);
  }
}
