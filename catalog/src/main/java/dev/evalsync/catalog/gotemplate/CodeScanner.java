package dev.evalsync.catalog.gotemplate;

import dev.evalsync.catalog.gotemplate.Context.Slash;
import dev.evalsync.catalog.gotemplate.Context.State;
import dev.evalsync.catalog.gotemplate.Context.UrlPart;
import java.net.URL;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Follows literal text through a script, a style or a URL, and drops the comments. */
final class CodeScanner {
  private static final String LINE_ENDS = "\n\r\u2028\u2029";
  private static final Set<String> BEFORE_REGEXP =
      Set.of(
          "break",
          "case",
          "continue",
          "delete",
          "do",
          "else",
          "finally",
          "in",
          "instanceof",
          "return",
          "throw",
          "try",
          "typeof",
          "void");
  private static final Pattern CSS_URL = Pattern.compile("(?i)(?<![\\w-])url\\s*\\(\\s*([\"']?)");

  private final String code;
  private final Position at;
  private final StringBuilder out = new StringBuilder();
  private int index;
  private State state;
  private char quote;
  private UrlPart urlPart;
  private Slash slash;
  private String braces;
  private boolean inCharacterClass;

  private CodeScanner(String code, Context start, Position at) {
    this.code = code;
    this.at = at;
    this.state = start.state();
    this.quote = start.quote();
    this.urlPart = start.urlPart();
    this.slash = start.slash();
    this.braces = start.braces();
  }

  static HtmlScanner.Result scan(String code, Context start, Position at) {
    CodeScanner scanner = new CodeScanner(code, start, at);
    while (scanner.index < code.length()) {
      scanner.step(code.charAt(scanner.index));
    }
    if (scanner.inCharacterClass) {
      throw at.error("A value can't be printed between [ and ] in a regular expression.");
    }
    return new HtmlScanner.Result(
        scanner.out.toString(),
        new Context(
            scanner.state,
            start.element(),
            start.attribute(),
            start.delimiter(),
            scanner.quote,
            scanner.urlPart,
            scanner.slash,
            scanner.braces));
  }

  private void step(char next) {
    switch (state) {
      case SCRIPT -> script(next);
      case SCRIPT_STRING, SCRIPT_REGEXP -> scriptLiteral(next);
      case STYLE -> style(next);
      case STYLE_STRING, STYLE_URL -> styleLiteral(next);
      case SCRIPT_BLOCK_COMMENT -> blockComment(State.SCRIPT);
      case STYLE_BLOCK_COMMENT -> blockComment(State.STYLE);
      case SCRIPT_LINE_COMMENT -> lineComment(next, State.SCRIPT);
      case STYLE_LINE_COMMENT -> lineComment(next, State.STYLE);
      case URL -> url(next);
      default -> copy(1);
    }
  }

  private void script(char next) {
    if (opensComment(State.SCRIPT_BLOCK_COMMENT, State.SCRIPT_LINE_COMMENT)) {
      return;
    }
    if (next == '/' && slash == Slash.UNKNOWN) {
      throw at.error(
          "After these branches, a / could be a division or begin a regular expression. Add"
              + " parentheses.");
    }
    if (next == '"' || next == '\'' || next == '`') {
      enter(State.SCRIPT_STRING, next);
    } else if (next == '/' && slash == Slash.REGEXP) {
      enter(State.SCRIPT_REGEXP, next);
    } else if (next == '}' && !braces.isEmpty()) {
      if (braces.endsWith("$")) {
        enter(State.SCRIPT_STRING, '`');
      }
      braces = braces.substring(0, braces.length() - 1);
    } else if (next == '{' && !braces.isEmpty()) {
      braces += next;
    }
    if (!Character.isWhitespace(next)) {
      slash = regexpMayFollow(next) ? Slash.REGEXP : Slash.DIVISION;
    }
    copy(1);
  }

  private boolean regexpMayFollow(char last) {
    int start = index;
    if (last == '+' || last == '-') {
      while (start > 0 && code.charAt(start - 1) == last) {
        start--;
      }
      // An even run is an increment or a decrement, which ends an operand.
      return (index - start) % 2 == 0;
    }
    if (Character.isJavaIdentifierPart(last)) {
      while (start > 0
          && index - start <= "instanceof".length()
          && Character.isJavaIdentifierPart(code.charAt(start - 1))) {
        start--;
      }
      return BEFORE_REGEXP.contains(code.substring(start, index + 1));
    }
    return last == '.'
        ? index == 0 || !Character.isDigit(code.charAt(index - 1))
        : last != ')' && last != ']';
  }

  private void scriptLiteral(char next) {
    if (next == '\\') {
      escapeSequence();
    } else if (quote == '`' && code.startsWith("${", index)) {
      braces += "$";
      enter(State.SCRIPT, Context.NONE);
      slash = Slash.REGEXP;
      copy(2);
    } else {
      if (state == State.SCRIPT_REGEXP && (next == '[' || next == ']')) {
        inCharacterClass = next == '[';
      } else if (next == quote && !inCharacterClass) {
        enter(State.SCRIPT, Context.NONE);
        slash = Slash.DIVISION;
      }
      copy(1);
    }
  }

  private void style(char next) {
    if (opensComment(State.STYLE_BLOCK_COMMENT, State.STYLE_LINE_COMMENT)) {
      return;
    }
    Matcher url = CSS_URL.matcher(code).useTransparentBounds(true).region(index, code.length());
    if (url.lookingAt()) {
      enter(State.STYLE_URL, url.group(1).isEmpty() ? ')' : url.group(1).charAt(0));
      copy(url.end() - index);
      return;
    }
    if (next == '"' || next == '\'') {
      enter(State.STYLE_STRING, next);
    }
    copy(1);
  }

  private void styleLiteral(char next) {
    if (next == '\\') {
      escapeSequence();
    } else if (next == quote || (quote == ')' && Character.isWhitespace(next))) {
      enter(State.STYLE, Context.NONE);
      copy(1);
    } else {
      url(next);
    }
  }

  private void url(char next) {
    if (next == '?' || next == '#') {
      urlPart = UrlPart.QUERY;
    } else if (urlPart == UrlPart.START && !Character.isWhitespace(next)) {
      urlPart = UrlPart.PATH;
    }
    copy(1);
  }

  private void escapeSequence() {
    if (index + 1 == code.length()) {
      throw at.error("A value can't be printed right after a backslash.");
    }
    copy(2);
  }

  private boolean opensComment(State block, State line) {
    boolean opens = code.startsWith("/*", index) || code.startsWith("//", index);
    if (opens) {
      state = code.charAt(index + 1) == '*' ? block : line;
      index += 2;
    }
    return opens;
  }

  private void blockComment(State outside) {
    int close = code.indexOf("*/", index);
    int end = close < 0 ? code.length() : close + 2;
    // In a script, a line end inside a comment still ends a statement.
    boolean endsLine =
        outside == State.SCRIPT
            && code.substring(index, end).chars().anyMatch(c -> LINE_ENDS.indexOf(c) >= 0);
    out.append(endsLine ? '\n' : ' ');
    state = close < 0 ? state : outside;
    index = end;
  }

  private void lineComment(char next, State outside) {
    if (LINE_ENDS.indexOf(next) >= 0) {
      state = outside;
    } else {
      index++;
    }
  }

  private void enter(State inside, char closedBy) {
    state = inside;
    quote = closedBy;
    urlPart = UrlPart.START;
  }

  private void copy(int length) {
    out.append(code, index, index + length);
    index += length;
  }
}
