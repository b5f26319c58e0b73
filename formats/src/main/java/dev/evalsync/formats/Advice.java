package dev.evalsync.formats;

/** How to mend a row whose parts are unclear. The way out depends on how the row came. */
enum Advice {
  /** The reader of the message can name columns, by flag or in the configuration. */
  FOR_FILES,
  /** The reader of the message sent the row, and can only send it otherwise. */
  FOR_SENDERS;

  /** The sentence that tells how to say where a part, such as {@code input}, is. */
  String naming(String part) {
    return this == FOR_FILES
        ? "Name its column with --field %s=COLUMN, or under fields in evalsync.yml.".formatted(part)
        : "Give it under the key \"%s\".".formatted(part);
  }
}
