package dev.evalsync.catalog.gotemplate;

import org.jspecify.annotations.Nullable;

/** Text that is known to be safe in one kind of place, and is not escaped again there. */
public record Trusted(Kind kind, String text) {
  /** The place that the text is written for. */
  public enum Kind {
    HTML,
    ATTRIBUTE,
    URL,
    SCRIPT,
    STYLE
  }

  public static Trusted html(String text) {
    return new Trusted(Kind.HTML, text);
  }

  static boolean is(Kind kind, @Nullable Object value) {
    return value instanceof Trusted trusted && trusted.kind == kind;
  }

  @Override
  public String toString() {
    return text;
  }
}
