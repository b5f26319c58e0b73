package dev.evalsync.formats.columns;

/** The advice that ends an error about unclear columns. It depends on how the row arrived. */
public enum Advice {
  /** The user can name columns, with a flag or in the configuration. */
  FOR_FILES,
  /** The user sent the row through an API, and can only change its keys. */
  FOR_SENDERS;

  /** The sentence that tells how to say where a part, such as {@code input}, is. */
  public String naming(String part) {
    return this == FOR_FILES
        ? "Name its column with --field %s=COLUMN, or under fields in evalsync.yml.".formatted(part)
        : "Give it under the key \"%s\".".formatted(part);
  }
}
