package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.conversation.Conversation;
import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The whole prompt of an {@code llm_judge} check that has a {@code scale}. The judge gets it as it
 * stands, and replies with a number from 0 to that scale.
 */
public record OwnPrompt(String text, double scale) {
  public static final String SCALE = "scale";
  // A judge is handed only a row, so the scale travels in its metadata.
  private static final String SCALE_OF_ROW = "evalsync.scale";
  private static final Pattern PLACEHOLDER =
      Pattern.compile("\\{\\{\\s*(input|expected|output)\\s*}}");
  private static final Pattern NUMBER = Pattern.compile("-?(?:\\d+\\.?\\d*|\\.\\d+)");

  /**
   * Fills the check's value in one pass, so an answer that looks like a placeholder stays as it is.
   */
  public static OwnPrompt filled(Check check, Example row, Answer answer) {
    String text =
        PLACEHOLDER
            .matcher(Json.text(check.value()))
            .replaceAll(
                found ->
                    Matcher.quoteReplacement(
                        switch (found.group(1)) {
                          case "input" -> Conversation.loneValueOrAll(row.inputs());
                          case "expected" -> String.join("\n", References.texts(row));
                          default -> answer.text();
                        }));
    return new OwnPrompt(text, check.json().path(SCALE).asDouble());
  }

  static Optional<OwnPrompt> on(Example row) {
    return row.criteria()
        .evaluationCriteria()
        .filter(text -> row.metadata().path(SCALE_OF_ROW).isNumber())
        .map(text -> new OwnPrompt(text, row.metadata().path(SCALE_OF_ROW).asDouble()));
  }

  public ObjectNode toMetadata() {
    return Json.object().put(Example.EVALUATION_CRITERIA, text).put(SCALE_OF_ROW, scale);
  }

  /** A reply with several numbers, other than "8/10", does not say which is the score. */
  Grade.Scored read(String reply) {
    String said = reply.replaceFirst("(?s)^.*</think>", "");
    String top = BigDecimal.valueOf(scale).stripTrailingZeros().toPlainString();
    List<String> numbers =
        NUMBER
            .matcher(said.replaceAll("(?:/ ?|out of )" + Pattern.quote(top) + "\\b", ""))
            .results()
            .map(MatchResult::group)
            .toList();
    if (numbers.size() != 1) {
      throw CallFailedException.ofRow(
          "unreadable", "The judge's reply must hold one number: " + VerdictParser.shown(reply));
    }
    double score = Double.parseDouble(numbers.get(0)) / scale;
    if (score < 0 || score > 1) {
      throw CallFailedException.ofRow(
          "out_of_range",
          "The judge's score is not from 0 to " + top + ": " + VerdictParser.shown(reply));
    }
    return new Grade.Scored(
        score, "The judge gave " + numbers.get(0).replaceFirst("\\.$", "") + " of " + top + ".");
  }
}
