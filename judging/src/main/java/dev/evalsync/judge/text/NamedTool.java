package dev.evalsync.judge.text;

import dev.evalsync.schemas.Texts;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A tool that a note names.
 *
 * @param forbidden whether the note says not to call it
 * @param alternative whether "or" stands before it
 */
public record NamedTool(String name, boolean forbidden, boolean alternative) {
  private static final Pattern CALLING = Pattern.compile("(?i)\\b(call|invoke|tool)");
  private static final Pattern IDENTIFIER =
      Pattern.compile(
          "`([A-Za-z][\\w.-]{0,99})(?:\\(\\))?`"
              + "|\\b([A-Za-z][A-Za-z0-9]{0,99}_\\w{1,99}|[a-z]{2,99}[A-Z][a-z]\\w{0,99})\\b"
              + "|\\b(?:[Cc]alls?|[Uu]ses?|[Ii]nvokes?) the ([\\w-]{1,99}) tool\\b");
  private static final Set<String> NOT_TOOL_NAMES =
      Texts.words("right correct wrong same proper appropriate best relevant other");
  private static final String PLACEHOLDER = "namedtool";

  /** The tools in a note. With {@code aboutTools}, the note needs no word such as "call". */
  public static List<NamedTool> in(String note, boolean aboutTools) {
    if (!aboutTools && !CALLING.matcher(note).find()) {
      return List.of();
    }

    String masked = IDENTIFIER.matcher(note).replaceAll(" " + PLACEHOLDER + " ");
    List<NamedTool> tools = new ArrayList<>();
    Iterator<String> name = IDENTIFIER.matcher(note).results().map(NamedTool::nameIn).iterator();
    String before = "";
    for (Word word : TokenizedText.of(masked).words()) {
      if (word.key().equals(PLACEHOLDER) && name.hasNext()) {
        tools.add(new NamedTool(name.next(), word.negated(), before.equals("or")));
      }
      before = word.key();
    }
    return tools.stream().filter(tool -> !NOT_TOOL_NAMES.contains(tool.name())).toList();
  }

  private static String nameIn(MatchResult found) {
    return Stream.of(1, 2, 3).map(found::group).filter(Objects::nonNull).findFirst().orElseThrow();
  }
}
