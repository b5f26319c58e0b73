package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.formats.columns.JsonPaths;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Multiple choice, where a choice's letter and its text are the same answer. */
public final class Choices {
  /** An answer that gives a letter: "B", "(B)", "B. Porto", "The answer is B". */
  private static final Pattern LETTER =
      Pattern.compile(
          "(?s)(?i:(?:the )?(?:correct )?(?:answer|option|choice)(?:"
              + " is)?:?)?[\\s*(]*([A-Z])(?:[.):*].*)?");

  private Choices() {}

  /** The row with both forms of its reference, where the answer may be in the other one. */
  public static Example withBothForms(Example row, Answer answer) {
    List<String> choices =
        row.inputs().has("choices")
            ? JsonPaths.unpacked(row.inputs().path("choices"))
                .valueStream()
                .map(Json::text)
                .toList()
            : List.of();
    JsonNode expected = row.outputs().path(Example.EXPECTED);
    if (choices.isEmpty()
        || choices.size() > 26
        || !expected.isValueNode()
        || row.grader().equals("regex")) {
      return row;
    }
    String reference = expected.asText().strip();
    int place =
        choices.contains(reference)
            ? choices.indexOf(reference)
            : reference.matches("[A-Z]") ? reference.charAt(0) - 'A' : -1;
    if (place < 0 || place >= choices.size()) {
      return row;
    }
    String letter = String.valueOf((char) ('A' + place));
    Matcher given = LETTER.matcher(answer.text().strip());
    // A lone capital is found in too many answers, so the letter is added only for one that gives
    // it.
    boolean givesLetter =
        given.matches()
            && given.group(1).equals(letter)
            && !choices.contains(answer.text().strip());
    ObjectNode outputs = Json.object().setAll(row.outputs());
    outputs
        .putArray(Example.EXPECTED)
        .add(reference)
        .add(givesLetter ? letter : choices.get(place));
    return new Example(row.id(), row.inputs(), outputs, row.metadata(), row.tags());
  }
}
