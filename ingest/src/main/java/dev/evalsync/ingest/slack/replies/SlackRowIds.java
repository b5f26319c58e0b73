package dev.evalsync.ingest.slack.replies;

import java.util.Locale;

/** The ids of rows that were filed in Slack. They are valid file names. */
public final class SlackRowIds {
  private static final String PREFIX = "slack-";

  private SlackRowIds() {}

  /** {@code within} is a thread's first message, or the id of a form that has no thread. */
  public static String of(String channel, String within) {
    return (PREFIX + channel + "-" + within).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
  }

  public static boolean isFromSlack(String id) {
    return id.startsWith(PREFIX);
  }

  /** The id of a thread's further incident. */
  public static String further(String first, String answerTs) {
    return first + "-" + answerTs.replaceAll("[^a-z0-9]+", "-");
  }
}
