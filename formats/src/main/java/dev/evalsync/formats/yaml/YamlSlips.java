package dev.evalsync.formats.yaml;

import dev.evalsync.schemas.Texts;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;

/** Finds valid YAML that cuts a sentence short, because its writer left out the quotes. */
final class YamlSlips {
  private static final int SHOWN = 40;

  /** An ordinary comment has a space after its sign, or is a marker. */
  private static final Pattern GOES_ON =
      Pattern.compile(" #(?!(?i:todo|fixme|note|noqa|xxx)\\b)[\\p{L}\\p{N}].*");

  private YamlSlips() {}

  /** As in {@code notes: It must cite ticket #12}. */
  static Optional<String> cutByComment(ScalarEvent scalar) {
    Mark end = scalar.getEndMark().orElseThrow();
    int[] window = end.getBuffer();
    int at = end.getPointer();
    if (at + 2 >= window.length || window[at + 1] != '#') {
      return Optional.empty();
    }
    Matcher rest = GOES_ON.matcher(new String(window, at, Math.min(SHOWN, window.length - at)));
    String text = scalar.getValue();
    boolean prose =
        text.contains(" ")
            || text.isEmpty()
            || (Character.isDigit(window[at + 2]) && Character.isLetter(text.charAt(0)));
    return prose && rest.lookingAt() && !text.matches(".*[.?!]")
        ? Optional.of(
            "YAML takes \"%s\" for a comment, so the text ends before it. Put the text in quotes, or a space after # if it is a comment."
                .formatted(rest.group().strip()))
        : Optional.empty();
  }

  /** As in {@code {notes: Names Gdansk, not Porto}}, where the rest becomes a key with no value. */
  static Optional<String> cutByComma(List<YamlNode> keysAndValues) {
    for (int i = 2; i < keysAndValues.size(); i += 2) {
      YamlNode key = keysAndValues.get(i);
      YamlNode.Span value = keysAndValues.get(i + 1).span();
      if (key.form() == YamlNode.Form.PLAIN
          && value.start() == value.end()
          && keysAndValues.get(i - 1).form() == YamlNode.Form.PLAIN) {
        return Optional.of(
            "Within braces a comma ends a text, so \"%s\" is read as a key. Put the text in quotes."
                .formatted(Texts.shorten(key.value().asText(), SHOWN)));
      }
    }
    return Optional.empty();
  }
}
