package dev.evalsync.catalog.gotemplate;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Splits a template into tokens, drops its comments and applies its trim marks. */
final class Lexer {
  private static final String SPACE = " \t\r\n";
  private static final Pattern NAME =
      Pattern.compile("\\$[\\p{L}\\p{Nd}_]*+|\\.?[\\p{L}_][\\p{L}\\p{Nd}_]*+");
  private static final Pattern NUMBER = Pattern.compile("[-+]?\\.?\\d(?:[eE][-+]|[\\w.]){0,400}+");
  private static final Pattern SYMBOL = Pattern.compile(":=|[=|(),.]");

  private final String file;
  private final String source;
  private final List<Token> tokens = new ArrayList<>();
  private int index;
  private int line = 1;

  private Lexer(String file, String source) {
    this.file = file;
    this.source = source;
  }

  static List<Token> tokens(String file, String source) {
    Lexer lexer = new Lexer(file, source);
    while (lexer.index < source.length()) {
      lexer.textAndAction();
    }
    lexer.add(Token.Kind.END_OF_FILE, 0, null);
    return lexer.tokens;
  }

  private void textAndAction() {
    int open = source.indexOf("{{", index);
    boolean trims = open >= 0 && source.startsWith("-", open + 2) && isSpace(open + 3);
    int end = open < 0 ? source.length() : open;
    while (trims && end > index && isSpace(end - 1)) {
      end--;
    }
    if (end > index) {
      add(Token.Kind.TEXT, end - index, null);
    }
    if (open < 0) {
      return;
    }
    advanceTo(open + (trims ? 4 : 2));
    Position start = here();
    if (source.startsWith("/*", index)) {
      int close = source.indexOf("*/", index + 2);
      advanceTo(close < 0 ? source.length() : close + 2);
      if (!closeAction()) {
        throw start.error("A comment must end with */}}.");
      }
      return;
    }
    add(Token.Kind.OPEN, 0, null);
    while (!closeAction()) {
      if (index == source.length() || source.startsWith("{{", index)) {
        throw start.error("This {{ is never closed with }}.");
      }
      token();
    }
    tokens.add(new Token(Token.Kind.CLOSE, "}}", null, true, start));
  }

  private boolean closeAction() {
    if (isSpace(index) && source.startsWith("-}}", index + 1)) {
      advanceTo(index + 4);
      while (isSpace(index)) {
        advanceTo(index + 1);
      }
      return true;
    }
    boolean closes = source.startsWith("}}", index);
    advanceTo(closes ? index + 2 : index);
    return closes;
  }

  private void token() {
    char first = source.charAt(index);
    if (isSpace(index)) {
      advanceTo(index + 1);
    } else if (first == '"' || first == '`' || first == '\'') {
      int length = quotedLength(first);
      add(
          Token.Kind.LITERAL,
          length,
          Literals.quoted(source.substring(index, index + length), here()));
    } else if (lengthOf(NAME) > 0) {
      add(
          first == '.' ? Token.Kind.FIELD : first == '$' ? Token.Kind.VARIABLE : Token.Kind.WORD,
          lengthOf(NAME),
          null);
    } else if (lengthOf(NUMBER) > 0) {
      int length = lengthOf(NUMBER);
      add(
          Token.Kind.LITERAL,
          length,
          Literals.number(source.substring(index, index + length), here()));
    } else if (lengthOf(SYMBOL) > 0) {
      add(Token.Kind.SYMBOL, lengthOf(SYMBOL), null);
    } else {
      throw here()
          .error(
              "Unexpected \""
                  + Character.toString(source.codePointAt(index))
                  + "\" between {{ and }}.");
    }
  }

  private int quotedLength(char quote) {
    boolean raw = quote == '`';
    for (int i = index + 1; i < source.length() && (raw || source.charAt(i) != '\n'); i++) {
      if (source.charAt(i) == quote) {
        return i + 1 - index;
      }
      if (!raw && source.charAt(i) == '\\') {
        i++;
      }
    }
    throw here().error("This " + quote + " is never closed.");
  }

  private int lengthOf(Pattern pattern) {
    Matcher matcher = pattern.matcher(source).region(index, source.length());
    return matcher.lookingAt() ? matcher.end() - index : 0;
  }

  private void add(Token.Kind kind, int length, @Nullable Object value) {
    tokens.add(
        new Token(
            kind, source.substring(index, index + length), value, isSpace(index - 1), here()));
    advanceTo(index + length);
  }

  private void advanceTo(int end) {
    for (; index < end; index++) {
      line += source.charAt(index) == '\n' ? 1 : 0;
    }
  }

  private boolean isSpace(int at) {
    return at >= 0 && at < source.length() && SPACE.indexOf(source.charAt(at)) >= 0;
  }

  private Position here() {
    return new Position(file, line);
  }
}
