package dev.evalsync.ingest.slack.replies;

import java.util.Locale;

/** The ids of rows that were born in Slack. They are safe as the names of files. */
public final class SlackRowIds {
  private static final String PREFIX = "slack-";

  private SlackRowIds() {}

  /** {@code within} is a thread's first message, or the id of a form that has no thread. */
  public static String of(String channel, String within) {
    return (PREFIX + channel + "-" + within).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
  }

  public static boolean mayBeOurs(String id) {
    return id.startsWith(PREFIX);
  }
}
