package dev.evalsync.judge.graders;

import dev.evalsync.judge.models.CallFailedException;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Passes an answer in which the reference, a regular expression, is found. */
public final class Regex implements Grader {
  // Counting steps bounds the time, to under a second, and gives the same result on a busy machine.
  private static final int MAX_STEPS = 20_000_000;

  @Override
  public String name() {
    return "regex";
  }

  @Override
  public Grade grade(Example row, Answer answer) {
    List<String> patterns = References.texts(row);

    try {
      for (String pattern : patterns) {
        if (isFound(Pattern.compile(pattern), answer.text())) {
          return new Grade.Scored(1, "The answer matches " + References.shown(pattern) + ".");
        }
      }
    } catch (PatternSyntaxException e) {
      String pattern = References.shown(e.getPattern());
      throw CallFailedException.ofRow(
          "bad_pattern", pattern + " is not a regular expression: " + e.getDescription() + ".");
    }
    return new Grade.Scored(0, "The answer does not match " + References.shown(patterns) + ".");
  }

  /**
   * Whether the pattern is found in the text. It throws {@link CallFailedException} if that takes
   * too long.
   */
  public static boolean isFound(Pattern pattern, String text) {
    try {
      return pattern.matcher(new StepLimitedText(text)).find();
    } catch (StackOverflowError e) {
      throw tooCostly();
    }
  }

  private static CallFailedException tooCostly() {
    return CallFailedException.ofRow(
        "timeout",
        "The regular expression takes too long on this answer. Avoid repetition inside repetition,"
            + " such as (a+)+.");
  }

  private static final class StepLimitedText implements CharSequence {
    private final String text;
    private int steps;

    StepLimitedText(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      if (++steps > MAX_STEPS) {
        throw tooCostly();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
