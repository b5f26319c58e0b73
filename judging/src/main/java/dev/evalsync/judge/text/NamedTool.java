package dev.evalsync.judge.text;

import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * A tool that a note names.
 *
 * @param forbidden whether the note says not to call it
 * @param alternative whether "or" stands before it
 * @param before the words between the last tool, or the start of the sentence, and this one
 * @param after the words up to the next tool, or the end of the sentence
 */
public record NamedTool(
    String name,
    boolean forbidden,
    boolean alternative,
    String before,
    String after,
    int sentence) {
  private static final Pattern CALLING = Pattern.compile("(?i)\\b(call|invoke|tool)");
  private static final String IDENTIFIER =
      "`([A-Za-z][\\w.-]{0,99})(?:\\(\\))?`"
          + "|\\b([A-Za-z][A-Za-z0-9]{0,99}_\\w{1,99}|[a-z]{2,99}[A-Z][a-z]\\w{0,99})\\b|(?<=\\b(?:[Cc]alls?|[Uu]ses?|[Ii]nvokes?)"
          + " the )([\\w-]{1,99})(?= tool\\b)|(?<=\\b(?:[Cc]all|[Ii]nvok)(?:e|es|s|ing)? (?:the"
          + " )?)([A-Z][a-z]{1,99}[A-Z]\\w{1,99})\\b";
  private static final Pattern OTHER_PASCAL_CASE =
      Pattern.compile(
          "(?<=\\b(?:and|or|then|before|after|of|not) )[A-Z][a-z]{1,99}[A-Z]\\w{1,99}\\b");
  private static final Set<String> NOT_TOOL_NAMES =
      Texts.words("right correct wrong same proper appropriate best relevant other");
  private static final String PLACEHOLDER = "namedtool";

  /**
   * The tools in a note.
   *
   * @param aboutTools whether the note needs no word such as "call"
   * @param called the tools that the target called, which count however they are spelt
   */
  public static List<NamedTool> in(String note, boolean aboutTools, Collection<String> called) {
    if (!aboutTools && !CALLING.matcher(note).find()) {
      return List.of();
    }
    Pattern names = names(note, called);
    Iterator<String> name = names.matcher(note).results().map(NamedTool::nameIn).iterator();
    List<NamedTool> tools = new ArrayList<>();
    int sentence = 0;
    for (String text : Claims.sentences(names.matcher(note).replaceAll(" " + PLACEHOLDER + " "))) {
      String[] between = text.toLowerCase(Locale.ROOT).split(PLACEHOLDER, -1);
      int at = 0;
      for (Word word : TokenizedText.of(text).words()) {
        if (word.key().equals(PLACEHOLDER) && name.hasNext() && at + 1 < between.length) {
          String before = between[at].strip();
          at++;
          tools.add(
              new NamedTool(
                  name.next(),
                  word.negated(),
                  before.matches("(?s)(.*\\W)?or"),
                  before,
                  between[at].strip(),
                  sentence));
        }
      }
      sentence++;
    }
    return tools.stream().filter(tool -> !NOT_TOOL_NAMES.contains(tool.name())).toList();
  }

  private static Pattern names(String note, Collection<String> called) {
    StringBuilder names = new StringBuilder(IDENTIFIER);
    if (Pattern.compile(IDENTIFIER)
        .matcher(note)
        .results()
        .anyMatch(found -> found.group(4) != null)) {
      names.append('|').append(OTHER_PASCAL_CASE);
    }
    // A plain word such as "search" is a tool's name only after "calls" and its like.
    called.stream()
        .filter(name -> name.matches("[\\w.-]{1,99}"))
        .distinct()
        .forEach(
            name ->
                names.append(
                    "|(?<=\\b(?i:calls?|calling|invokes?|then|before|after) )"
                        + Pattern.quote(name)
                        + "\\b"));
    return Pattern.compile(names.toString());
  }

  private static String nameIn(MatchResult found) {
    return Optional.ofNullable(found.group(1)).orElse(found.group());
  }
}
