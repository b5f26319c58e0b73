package dev.evalsync.judge.targets;

import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parts a model's thinking from its answer, where both stand in one text. */
record Thinking(String thoughts, String answer) {
  private static final String NAME = "think|thinking|thought|reasoning|scratchpad";
  // A tag that follows a backtick is being talked about.
  private static final Pattern TAG =
      Pattern.compile(
          "(?i)(?<!`)(?:<(/?)(?:"
              + NAME
              + ")>|\\[(/?)THINK]|(<\\|channel\\|>final<\\|message\\|>))");

  static Thinking partOf(String text) {
    StringJoiner thoughts = new StringJoiner("\n\n");
    StringBuilder answer = new StringBuilder();
    int from = 0;
    int openedAt = -1;
    for (Matcher tag = TAG.matcher(text); tag.find(); ) {
      boolean closes = tag.group(3) != null || "/".equals(tag.group(1)) || "/".equals(tag.group(2));
      if (closes) {
        // Some chat templates open the block themselves, so the text holds only its end.
        thoughts.add(text.substring(from, tag.start()).strip());
        from = tag.end();
        openedAt = -1;
      } else if (openedAt < 0) {
        answer.append(text, from, tag.start());
        openedAt = tag.start();
        from = tag.end();
      }
    }
    boolean endsInThought =
        openedAt >= 0 && (answer.toString().isBlank() || text.charAt(openedAt - 1) == '\n');
    if (endsInThought) {
      thoughts.add(text.substring(from).strip());
    } else {
      answer.append(text, openedAt >= 0 ? openedAt : from, text.length());
    }
    return thoughts.length() == 0 && answer.length() == text.length()
        ? new Thinking("", text)
        : new Thinking(thoughts.toString(), answer.toString().strip());
  }
}
