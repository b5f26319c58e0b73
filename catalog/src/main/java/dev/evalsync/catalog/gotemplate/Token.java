package dev.evalsync.catalog.gotemplate;

import org.jspecify.annotations.Nullable;

/**
 * A piece of a template's source.
 *
 * @param value what a literal stands for
 * @param spaced whether white space precedes it, which tells {@code .A .B} from {@code .A.B}
 */
record Token(Kind kind, String text, @Nullable Object value, boolean spaced, Position at) {
  enum Kind {
    TEXT,
    OPEN,
    CLOSE,
    FIELD,
    VARIABLE,
    WORD,
    LITERAL,
    SYMBOL,
    END_OF_FILE
  }

  /** Whether this is that keyword or symbol. */
  boolean is(String word) {
    return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equals(word);
  }
}
