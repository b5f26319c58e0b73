package dev.evalsync.ingest.slack.transport;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.schemas.Escape;
import dev.evalsync.schemas.Texts;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes Slack's markup, which Slack calls mrkdwn. */
public final class Mrkdwn {
  private static final Pattern ANGLE_MARKUP = Pattern.compile("<([^<>|\\s]++)(?:\\|([^<>]*+))?>");

  private Mrkdwn() {}

  /** Converts markup to the text that a person sees. */
  public static String decode(String markup) {
    return ANGLE_MARKUP
        .matcher(markup)
        .replaceAll(
            match ->
                Matcher.quoteReplacement(
                    shown(match.group(1), requireNonNullElse(match.group(2), ""))))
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
    List<String> mentions = users.stream().map(user -> "@" + user).toList();
    return ANGLE_MARKUP
        .matcher(markup)
        .replaceAll(match -> mentions.contains(match.group(1)) ? "" : "$0");
  }

  /** The ids of the users that the markup mentions, in order. */
  public static List<String> mentions(String markup) {
    return ANGLE_MARKUP
        .matcher(markup)
        .results()
        .map(match -> match.group(1))
        .filter(target -> target.startsWith("@"))
        .map(target -> target.substring(1))
        .toList();
  }

  /** A user's text, escaped and shortened, as a block quote. */
  public static String quote(String text) {
    return "\n> " + Escape.tags(Texts.shorten(Texts.oneLine(text), 400)) + "\n";
  }

  public static String link(String url, String label) {
    return "<" + Escape.tags(url).replace("|", "%7C") + "|" + Escape.tags(label) + ">";
  }
}
