package dev.evalsync.catalog.gotemplate;

import dev.evalsync.catalog.gotemplate.Context.Element;
import dev.evalsync.catalog.gotemplate.Context.State;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.text.StringEscapeUtils;

/**
 * Follows a template's literal text through HTML, to learn the context at its end. As Go does, it
 * drops comments, and escapes a {@code <} that begins no tag, so that no value can complete one.
 */
final class HtmlScanner {
  private static final String SPACE = " \t\n\f\r";
  private static final Pattern MARKUP =
      Pattern.compile("<!--|<(/?)([a-zA-Z](?:[a-zA-Z0-9]|[-:](?=[a-zA-Z0-9])){0,99}+)");
  private static final Pattern STRAY_BRACKET = Pattern.compile("(?i)<(?!!doctype)");
  private static final Pattern SCRIPT_TYPE =
      Pattern.compile(
          "(?is)\\s*(?:|module|importmap|speculationrules|[^;]*(?:(?:java|ecma|j|live)script[\\d.]*|json))\\s*(?:;.*)?");
  private static final Set<String> URL_ATTRIBUTES =
      Set.of(
          "action",
          "archive",
          "background",
          "cite",
          "classid",
          "codebase",
          "data",
          "formaction",
          "href",
          "icon",
          "longdesc",
          "manifest",
          "poster",
          "profile",
          "usemap",
          "xmlns");

  /** The text to print, and the context after it. */
  record Result(String text, Context end) {}

  private final String text;
  private final Position start;
  private final StringBuilder out = new StringBuilder();
  private Context context;
  private int index;
  private boolean inScriptType;

  private HtmlScanner(Node.Text node, Context context) {
    this.text = node.text();
    this.start = node.at();
    this.context = context;
  }

  static Result scan(Node.Text node, Context context) {
    HtmlScanner scanner = new HtmlScanner(node, context);
    while (scanner.index < scanner.text.length()) {
      scanner.step();
    }
    return new Result(scanner.out.toString(), scanner.context);
  }

  /** The state in which the value of an attribute begins, by its name in lower case. */
  static State valueOf(String attribute) {
    String name =
        attribute.startsWith("data-")
            ? attribute.substring("data-".length())
            : attribute.substring(attribute.indexOf(':') + 1);
    return switch (name) {
      case "style" -> State.STYLE;
      case "srcset" -> State.SRCSET;
      case "srcdoc" -> State.DOCUMENT;
      case "srclang" -> State.PLAIN_VALUE;
      default -> {
        boolean url =
            URL_ATTRIBUTES.contains(name)
                || attribute.startsWith("xmlns:")
                || Stream.of("src", "uri", "url").anyMatch(name::contains);
        yield name.startsWith("on") ? State.SCRIPT : url ? State.URL : State.PLAIN_VALUE;
      }
    };
  }

  private void step() {
    if (context.delimiter() != Context.NONE) {
      attributeValue();
      return;
    }
    switch (context.state()) {
      case TEXT -> text();
      case COMMENT -> {
        int end = text.indexOf("-->", index);
        index = end < 0 ? text.length() : end + "-->".length();
        context = end < 0 ? context : Context.TEXT;
      }
      case ATTRIBUTE_NAME -> attributeName();
      case TAG, AFTER_NAME, BEFORE_VALUE -> {
        if (SPACE.indexOf(text.charAt(index)) >= 0) {
          copyTo(index + 1);
        } else {
          tag(text.charAt(index));
        }
      }
      default -> specialContent();
    }
  }

  private void text() {
    Matcher markup = MARKUP.matcher(text);
    boolean found = markup.find(index);
    plainTextTo(found ? markup.start() : text.length());
    if (found && markup.group(2) == null) {
      index = markup.end();
      context = Context.of(State.COMMENT, Element.OTHER);
    } else if (found) {
      String opened = markup.group(1).isEmpty() ? markup.group(2) : "";
      copyTo(markup.end());
      context =
          Context.of(
              State.TAG,
              Stream.of(Element.values())
                  .filter(element -> element.name().equalsIgnoreCase(opened))
                  .findFirst()
                  .orElse(Element.OTHER));
    }
  }

  private void tag(char next) {
    if (context.state() == State.BEFORE_VALUE) {
      boolean quoted = next == '"' || next == '\'';
      copyTo(quoted ? index + 1 : index);
      context = context.inTag(context.attribute(), State.PLAIN_VALUE, quoted ? next : ' ');
    } else if (next == '>') {
      copyTo(index + 1);
      State content =
          switch (context.element()) {
            case SCRIPT -> State.SCRIPT;
            case STYLE -> State.STYLE;
            case TITLE, TEXTAREA -> State.PLAIN_TEXT;
            case OTHER -> State.TEXT;
          };
      context = Context.of(content, context.element());
    } else if (next == '=') {
      if (context.state() == State.TAG) {
        throw here().error("This = in a tag follows no attribute's name.");
      }
      copyTo(index + 1);
      context = context.inTag(State.BEFORE_VALUE, context.attribute(), Context.NONE);
    } else {
      String name = text.substring(index, find(SPACE + "=>")).toLowerCase(Locale.ROOT);
      inScriptType = context.element() == Element.SCRIPT && name.equals("type");
      context = context.inTag(State.ATTRIBUTE_NAME, valueOf(name), Context.NONE);
    }
  }

  private void attributeName() {
    int end = find(SPACE + "=>");
    refuseBefore(end, "\"'<", "an attribute's name. Is a quote or a > missing?");
    copyTo(end);
    if (end < text.length()) {
      context = context.inTag(State.AFTER_NAME, context.attribute(), Context.NONE);
    }
  }

  private void attributeValue() {
    boolean quoted = context.delimiter() != ' ';
    int end = find(quoted ? String.valueOf(context.delimiter()) : SPACE + ">");
    refuseBefore(
        end, quoted ? "" : "\"'<=`", "an attribute's value that has no quotes. Put it in quotes.");
    String value = text.substring(index, end);
    if (end == text.length()) {
      // The browser decodes entities before it reads the value as a script, a style or a URL.
      String decoded = StringEscapeUtils.unescapeHtml4(value.replace("&apos;", "'"));
      context = CodeScanner.scan(decoded, context, here()).end();
      copyTo(end);
    } else {
      boolean holdsNoScript = inScriptType && !SCRIPT_TYPE.matcher(value).matches();
      context = Context.of(State.TAG, holdsNoScript ? Element.OTHER : context.element());
      copyTo(quoted ? end + 1 : end);
    }
  }

  private void specialContent() {
    Matcher endTag = Pattern.compile("(?i)</" + context.element() + "[\\s/>]").matcher(text);
    boolean ends = endTag.find(index);
    int end = ends ? endTag.start() : text.length();
    if (context.state() == State.PLAIN_TEXT) {
      plainTextTo(end);
    } else {
      Result code = CodeScanner.scan(text.substring(index, end), context, here());
      out.append(code.text());
      context = code.end();
      index = end;
    }
    context = ends ? Context.TEXT : context;
  }

  private void refuseBefore(int end, String characters, String place) {
    for (int i = index; i < end; i++) {
      if (characters.indexOf(text.charAt(i)) >= 0) {
        throw here().error("There is a " + text.charAt(i) + " in " + place);
      }
    }
  }

  /** The index of the next of these characters, or the length of the text. */
  private int find(String characters) {
    int i = index;
    while (i < text.length() && characters.indexOf(text.charAt(i)) < 0) {
      i++;
    }
    return i;
  }

  private void plainTextTo(int end) {
    out.append(STRAY_BRACKET.matcher(text.substring(index, end)).replaceAll("&lt;"));
    index = end;
  }

  private void copyTo(int end) {
    out.append(text, index, end);
    index = end;
  }

  private Position here() {
    return new Position(
        start.file(),
        start.line() + (int) text.chars().limit(index).filter(c -> c == '\n').count());
  }
}
