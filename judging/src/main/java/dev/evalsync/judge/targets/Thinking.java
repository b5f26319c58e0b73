package dev.evalsync.judge.targets;

import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Parts a model's thinking from its answer, where both stand in one text. */
record Thinking(String thoughts, String answer) {
  private static final String NAME = "think|thinking|thought|reasoning|scratchpad|analysis";
  // A tag that follows a backtick is being talked about.
  private static final Pattern TAG =
      Pattern.compile(
          "(?i)(?<!`)(?:<(/?)(?:"
              + NAME
              + ")>|\\[(/?)THINK]|(<\\|channel\\|>final<\\|message\\|>))");

  // ReAct agents, and prompts that ask for the answer in a tag, put all their working before it.
  private static final Pattern WORKING =
      Pattern.compile(
          "(?s)\\s*((?:Thought|Action|Question):.*)\\n"
              + "Final Answer:(.*)|([^<]*)(?<!`)<(?:final_)?answer>(.*)</(?:final_)?answer>\\s*");

  static Thinking partOf(String text) {
    Thinking parted = byTags(text);
    Matcher working = WORKING.matcher(parted.answer);
    if (!working.matches()) {
      return parted;
    }
    int at = working.group(1) != null ? 1 : 3;
    return new Thinking(
        (parted.thoughts + "\n\n" + working.group(at)).strip(), working.group(at + 1).strip());
  }

  private static Thinking byTags(String text) {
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
