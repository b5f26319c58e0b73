package dev.evalsync.formats.columns;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.schemas.Texts;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The ways in which people write whether an answer was right. */
public final class Verdicts {
  private static final Set<String> RIGHT =
      Texts.words("true yes y 1 1.0 pass passed correct right");
  private static final Set<String> WRONG =
      Texts.words("false no n 0 0.0 fail failed incorrect wrong");

  private Verdicts() {}

  public static Optional<Boolean> parse(JsonNode label) {
    String word = label.asText().strip().toLowerCase(Locale.ROOT);
    return RIGHT.contains(word) || WRONG.contains(word)
        ? Optional.of(RIGHT.contains(word))
        : Optional.empty();
  }
}
