package dev.evalsync.catalog.gotemplate;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URL;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Escapes a value for its context, with the same result as Go's {@code html/template}. */
final class Escaper {
  /** What Go prints in place of a value that no escaping makes safe, such as a script's URL. */
  static final String UNSAFE = "ZgotmplZ";

  private static final Pattern TAG =
      Pattern.compile(
          "(?is)<(script|style)\\b.*?</\\1\\s*>|<!--.*?-->|</?[a-z](?:[^>\"']++|\"[^\"]*+\"|'[^']*+'){0,200}+>");
  private static final Pattern UNSAFE_STYLE = Pattern.compile("[\\x00\"'()/;@\\[\\\\\\]`{}<>]|--");
  private static final Pattern IMAGE_CANDIDATE = Pattern.compile("(\\s*+)(\\S*+)([\\sa-zA-Z0-9]*)");
  private static final Pattern NAME = Pattern.compile("[a-z0-9]+");

  /** Attributes that change how a browser treats an element, and so are not for data to name. */
  private static final Set<String> SENSITIVE =
      Set.of(
          "async",
          "challenge",
          "charset",
          "content",
          "crossorigin",
          "defer",
          "enctype",
          "form",
          "formenctype",
          "formmethod",
          "formnovalidate",
          "keytype",
          "language",
          "method",
          "novalidate",
          "pattern",
          "rel",
          "sandbox",
          "type",
          "value");

  /** Gives the text that replaces a character, or null to keep it. */
  interface Replacement {
    @Nullable String of(int character);
  }

  private Escaper() {}

  static String escape(@Nullable Object value, Context context) {
    boolean isHtml = Trusted.is(Trusted.Kind.HTML, value);
    String text = context.state() == Context.State.SCRIPT ? "" : Values.text(value);
    String inner =
        switch (context.state()) {
          case TEXT -> isHtml ? text : html(text, false);
          case PLAIN_TEXT -> html(text, isHtml);
          case PLAIN_VALUE -> isHtml ? TAG.matcher(text).replaceAll("") : text;
          case ATTRIBUTE_NAME ->
              Trusted.is(Trusted.Kind.ATTRIBUTE, value) ? text : attributeName(text);
          case URL, STYLE_URL, STYLE_STRING ->
              url(text, Trusted.is(Trusted.Kind.URL, value), context);
          case SRCSET ->
              Stream.of(text.split(",", -1))
                  .map(Escaper::imageCandidate)
                  .collect(Collectors.joining(","));
          case SCRIPT ->
              Trusted.is(Trusted.Kind.SCRIPT, value)
                  ? Values.text(value)
                  : ScriptEscaper.value(value);
          case SCRIPT_STRING -> ScriptEscaper.string(text, context.quote());
          case SCRIPT_REGEXP -> ScriptEscaper.regexp(text);
          case STYLE -> Trusted.is(Trusted.Kind.STYLE, value) ? text : styleValue(text);
          // What is left are comments, which are dropped.
          default -> "";
        };
    if (context.delimiter() == Context.NONE) {
      return inner;
    }
    String quoted = html(inner, isHtml && context.state() == Context.State.PLAIN_VALUE);
    if (context.delimiter() != ' ') {
      return quoted;
    }
    // With no quotes, an empty value would let the next attribute become this one's value.
    return quoted.isEmpty()
        ? UNSAFE
        : replace(quoted, c -> "\t\n\013\f\r =`".indexOf(c) >= 0 ? "&#" + c + ";" : null);
  }

  static String html(String text, boolean keepsEntities) {
    return replace(
        text,
        c ->
            switch (c) {
              case 0 -> "\uFFFD";
              case '&' -> keepsEntities ? null : "&amp;";
              case '<' -> "&lt;";
              case '>' -> "&gt;";
              case '"', '\'', '+' -> "&#" + c + ";";
              default -> null;
            });
  }

  static String replace(String text, Replacement replacement) {
    StringBuilder out = new StringBuilder(0);
    int from = 0;
    for (int i = 0; i < text.length(); i++) {
      String replaced = replacement.of(text.charAt(i));
      if (replaced != null) {
        out.append(text, from, i).append(replaced);
        from = i + 1;
      }
    }
    return from == 0 ? text : out.append(text, from, text.length()).toString();
  }

  private static String attributeName(String text) {
    String name = text.toLowerCase(Locale.ROOT);
    boolean plain =
        NAME.matcher(name).matches()
            && !SENSITIVE.contains(name)
            && HtmlScanner.valueOf(name) == Context.State.PLAIN_VALUE;
    return plain ? name : UNSAFE;
  }

  private static String url(String text, boolean trusted, Context context) {
    if (context.urlPart() == Context.UrlPart.QUERY) {
      return percentEncode(text, trusted);
    }
    String url =
        context.urlPart() == Context.UrlPart.START && !trusted && !hasSafeScheme(text)
            ? "#" + UNSAFE
            : text;
    return context.state() == Context.State.STYLE_STRING
        ? styleString(url)
        : percentEncode(url, true);
  }

  private static boolean hasSafeScheme(String url) {
    int colon = url.indexOf(':');
    return colon < 0
        || url.lastIndexOf('/', colon) >= 0
        || List.of("http", "https", "mailto")
            .contains(url.substring(0, colon).toLowerCase(Locale.ROOT));
  }

  private static String percentEncode(String text, boolean keepsStructure) {
    byte[] bytes = text.getBytes(UTF_8);
    StringBuilder out = new StringBuilder(bytes.length);
    for (int i = 0; i < bytes.length; i++) {
      int b = bytes[i];
      boolean encoded =
          b == '%'
              && i + 2 < bytes.length
              && HexFormat.isHexDigit(bytes[i + 1])
              && HexFormat.isHexDigit(bytes[i + 2]);
      if (b > 0
          && (Character.isLetterOrDigit(b)
              || "-._~".indexOf(b) >= 0
              || (keepsStructure && (encoded || "!#$&*+,/:;=?@[]".indexOf(b) >= 0)))) {
        out.append((char) b);
      } else {
        out.append('%').append(HexFormat.of().toHexDigits(bytes[i]));
      }
    }
    return out.toString();
  }

  private static String imageCandidate(String text) {
    Matcher parts = IMAGE_CANDIDATE.matcher(text);
    return parts.matches() && hasSafeScheme(parts.group(2))
        ? parts.group(1) + percentEncode(parts.group(2), true) + parts.group(3)
        : "#" + UNSAFE;
  }

  private static String styleValue(String text) {
    String letters = replace(text.toLowerCase(Locale.ROOT), c -> c >= 'a' && c <= 'z' ? null : "");
    return UNSAFE_STYLE.matcher(text).find()
            || letters.contains("expression")
            || letters.contains("mozbinding")
        ? UNSAFE
        : text;
  }

  private static String styleString(String text) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ("\0\t\n\f\r\"&'()+/:;<>{}".indexOf(c) < 0) {
        out.append(c == '\\' ? "\\\\" : String.valueOf(c));
      } else {
        // A space ends the escape where the next character could be taken for a part of it.
        boolean open =
            i + 1 == text.length()
                || HexFormat.isHexDigit(text.charAt(i + 1))
                || " \t\n\f\r".indexOf(text.charAt(i + 1)) >= 0;
        out.append('\\').append(Integer.toHexString(c)).append(open ? " " : "");
      }
    }
    return out.toString();
  }
}
