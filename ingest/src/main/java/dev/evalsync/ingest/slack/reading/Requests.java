package dev.evalsync.ingest.slack.reading;

import static dev.evalsync.ingest.slack.reading.Words.any;
import static dev.evalsync.ingest.slack.reading.Words.has;

import java.util.regex.Pattern;

/** Recognises what a message that mentions evalsync asks for. */
public final class Requests {
  private static final Pattern NOTE_LEAD =
      Pattern.compile(
          "(?i)^(?:(?:please |pls |can you |could you )?(?:file|add|log|track|save)"
              + " (?:this|that|it)[a-z ]{0,30}[,.:;?!—–-]+\\s+)?(?:(?:(?:change|set|update) )?the"
              + " note (?:should (?:say|be|read)|is|to)(?: that)?:? )?");
  private static final Pattern FILING =
      any("\\b(?:file|add|log|track|save|capture|record|test|try again)\\b");
  private static final Pattern HELP =
      any(
          "^\\W*(?:help|status|hi|hello)\\W*$|\\bwhat (?:do|can|else do) you"
              + " (?:need|want|do)\\b|\\bwhat (?:should i do|now|is missing)\\W*$|\\bhow do(?:es)?"
              + " (?:you|this|it) work\\W*$");
  private static final Pattern DISCARD =
      any(
          "^\\W*(?:(?:please|pls|oops|sorry|can you|could"
              + " you)\\W+){0,2}(?:discard|delete|remove|undo|cancel)(?: (?:this|that|it|the))?(?:"
              + " (?:one|row|test|draft|incident))?(?:\\W+(?:please|pls|thanks))?\\W*$");

  private Requests() {}

  /** The note in a message to evalsync, without a lead such as "the note should say". */
  public static String withoutLead(String text) {
    return NOTE_LEAD.matcher(text).replaceFirst("");
  }

  public static boolean asksForHelp(String text) {
    return has(HELP, text);
  }

  /** Whether it asks evalsync something other than to file, and gives no fact. */
  public static boolean isOtherQuestion(String text) {
    return text.strip().endsWith("?")
        && !has(FILING, text)
        && !Words.hasFigure(text)
        && !Phrases.corrects(text);
  }

  public static boolean asksToDiscard(String text) {
    return has(DISCARD, text);
  }

  /** Whether it says more than "file this" or "that looks wrong". */
  public static boolean offersNote(String text) {
    return Phrases.hasContent(text);
  }
}
