package dev.evalsync.ingest.slack;

import java.util.Locale;

/** The ids of rows that were born in Slack. They are safe as the names of files. */
final class RowIds {
  private static final String PREFIX = "slack-";

  private RowIds() {}

  /** {@code within} is a thread's first message, or the id of a form that has no thread. */
  static String of(String channel, String within) {
    return (PREFIX + channel + "-" + within).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
  }

  static boolean mayBeOurs(String id) {
    return id.startsWith(PREFIX);
  }
}
