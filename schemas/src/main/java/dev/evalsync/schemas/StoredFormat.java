package dev.evalsync.schemas;

/** The version check that every stored format shares. */
public final class StoredFormat {
  private StoredFormat() {}

  /** Refuses what a later release wrote, since this one could misread it. */
  public static void requireReadable(Object what, int format, int newestKnown) {
    if (format > newestKnown) {
      throw new InvalidInputException(
          "%s has format %s, and this evalsync reads up to %s. Upgrade it."
              .formatted(what, format, newestKnown));
    }
  }
}
