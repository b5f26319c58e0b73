package dev.evalsync.ingest.slack.transport;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Texts;
import java.util.Collection;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Slack's markup, in and out. */
public final class Mrkdwn {
  private static final Pattern FORM = Pattern.compile("<([^<>|\\s]++)(?:\\|([^<>]*+))?>");
  private static final Pattern OPENING_MENTIONS =
      Pattern.compile("^(?:\\s*+<@[^<>]++>[,:]?){1,10}");

  private Mrkdwn() {}

  /**
   * The text as a person sees it. Those whom it opens by addressing are no part of what it says.
   */
  public static String decode(String markup) {
    return FORM.matcher(OPENING_MENTIONS.matcher(markup).replaceFirst(""))
        .replaceAll(
            form ->
                Matcher.quoteReplacement(
                    shown(form.group(1), requireNonNullElse(form.group(2), ""))))
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&")
        .strip();
  }

  private static String shown(String target, String label) {
    char sigil = target.charAt(0);
    if (sigil == '@' || sigil == '#') {
      return sigil + (label.isEmpty() ? target.substring(1) : label);
    }
    if (sigil == '!') {
      boolean everyone = target.indexOf('^') < 0;
      return everyone || label.isEmpty() ? "@" + target.substring(1).split("\\^", -1)[0] : label;
    }
    String bare = target.replaceFirst("^(mailto:|tel:|https?://)", "");
    if (target.startsWith("mailto:") || target.startsWith("tel:")) {
      return label.isEmpty() ? bare : label;
    }
    if (label.isEmpty() || label.equals(target)) {
      return target;
    }
    // Slack links a bare domain by itself, and keeps what was typed as the label.
    return label.equals(bare) && !label.contains("/") ? label : label + " (" + target + ")";
  }

  /** The markup without mentions of these users. */
  public static String withoutMentionsOf(Collection<String> users, String markup) {
    return FORM.matcher(markup)
        .replaceAll(
            form ->
                form.group(1).startsWith("@") && users.contains(form.group(1).substring(1))
                    ? ""
                    : Matcher.quoteReplacement(form.group()));
  }

  /** Text that can neither link nor ping. */
  public static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  /** Somebody's words, as a short quotation on a line of its own. */
  public static String quote(String text) {
    return "\n> " + escape(Texts.shorten(Texts.oneLine(text), 400)) + "\n";
  }

  public static String link(String url, String label) {
    return "<" + escape(url).replace("|", "%7C") + "|" + escape(label) + ">";
  }
}
