package dev.evalsync.app.cli;

/** What {@code --format} takes, on a command that has no further formats. */
public enum TextOrJson {
  TEXT,
  JSON
}
