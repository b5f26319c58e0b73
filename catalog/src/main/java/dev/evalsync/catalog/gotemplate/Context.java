package dev.evalsync.catalog.gotemplate;

import java.util.Optional;

/**
 * Where a browser's parser is at some point of a page.
 *
 * @param element the element whose tag or whose special content this is
 * @param attribute the state in which the value of the current attribute begins
 * @param delimiter what ends the attribute's value: a quote, a space, or else {@link #NONE}
 * @param quote what ends the string or the URL of a script or a style
 * @param braces the braces that are open inside a script's template literal; a {@code $} for each
 *     that began a substitution
 */
record Context(
    State state,
    Element element,
    State attribute,
    char delimiter,
    char quote,
    UrlPart urlPart,
    Slash slash,
    String braces) {
  static final char NONE = 0;
  static final Context TEXT =
      new Context(
          State.TEXT,
          Element.OTHER,
          State.PLAIN_VALUE,
          NONE,
          NONE,
          UrlPart.START,
          Slash.REGEXP,
          "");

  enum State {
    TEXT("text"),
    COMMENT("a comment"),
    PLAIN_TEXT("a title or a textarea"),
    TAG("a tag"),
    ATTRIBUTE_NAME("a tag"),
    AFTER_NAME("a tag"),
    BEFORE_VALUE("a tag"),
    PLAIN_VALUE("an attribute"),
    DOCUMENT("a srcdoc attribute"),
    URL("a URL"),
    SRCSET("a srcset attribute"),
    SCRIPT("a script"),
    SCRIPT_STRING("a script's string"),
    SCRIPT_REGEXP("a regular expression"),
    SCRIPT_BLOCK_COMMENT("a script's comment"),
    SCRIPT_LINE_COMMENT("a script's comment"),
    STYLE("a style"),
    STYLE_STRING("a style's string"),
    STYLE_URL("a style's URL"),
    STYLE_BLOCK_COMMENT("a style's comment"),
    STYLE_LINE_COMMENT("a style's comment");

    final String description;

    State(String description) {
      this.description = description;
    }
  }

  /** The elements whose content is not HTML. */
  enum Element {
    OTHER,
    SCRIPT,
    STYLE,
    TEXTAREA,
    TITLE
  }

  enum UrlPart {
    START,
    PATH,
    QUERY,
    UNKNOWN
  }

  /** What a slash would begin in a script. */
  enum Slash {
    REGEXP,
    DIVISION,
    UNKNOWN
  }

  /**
   * The context of a value that is printed here, which begins a name or an unquoted value in a tag.
   */
  Context forValue() {
    return switch (state) {
      case TAG, AFTER_NAME -> inTag(State.ATTRIBUTE_NAME, State.PLAIN_VALUE, NONE);
      case BEFORE_VALUE -> inTag(attribute, State.PLAIN_VALUE, ' ');
      default -> this;
    };
  }

  Context afterValue() {
    return state == State.SCRIPT ? with(urlPart, Slash.DIVISION) : this;
  }

  /** The context after either of two branches, if one way of escaping suits both. */
  Optional<Context> join(Context other) {
    if (with(other.urlPart, other.slash).equals(other)) {
      return Optional.of(
          with(
              urlPart == other.urlPart ? urlPart : UrlPart.UNKNOWN,
              slash == other.slash ? slash : Slash.UNKNOWN));
    }
    return forValue().equals(this) && other.forValue().equals(other)
        ? Optional.empty()
        : forValue().join(other.forValue());
  }

  Context inTag(State state, State attribute, char delimiter) {
    return new Context(state, element, attribute, delimiter, NONE, UrlPart.START, Slash.REGEXP, "");
  }

  static Context of(State state, Element element) {
    return new Context(
        state, element, State.PLAIN_VALUE, NONE, NONE, UrlPart.START, Slash.REGEXP, "");
  }

  private Context with(UrlPart urlPart, Slash slash) {
    return new Context(state, element, attribute, delimiter, quote, urlPart, slash, braces);
  }
}
