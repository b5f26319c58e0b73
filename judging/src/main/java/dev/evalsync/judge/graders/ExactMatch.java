package dev.evalsync.judge.graders;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.text.Normalizer;

/** Passes an answer that equals the reference, ignoring outer white space and line endings. */
final class ExactMatch implements Grader {
  @Override
  public String name() {
    return "exact_match";
  }

  @Override
  public Grade grade(Example row, Answer answer) {
    return References.of(row).stream().anyMatch(reference -> matches(reference, answer.text()))
        ? new Grade.Scored(1, "The answer is the reference.")
        : new Grade.Scored(0, "The answer is not " + References.shown(References.texts(row)) + ".");
  }

  /**
   * A reference that is an object is compared as JSON, whatever the layout and the order of keys.
   */
  private static boolean matches(JsonNode reference, String answer) {
    if (!reference.isContainerNode()) {
      return normalize(Json.text(reference)).equals(normalize(answer));
    }
    JsonNode given = Json.parseOrMissing(answer);
    return given.isContainerNode() && Hashes.of(reference).equals(Hashes.of(given));
  }

  static String normalize(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC).replace("\r\n", "\n").strip();
  }
}
