package dev.evalsync.formats;

/** Something wrong with a dataset file: where, what, and the way out. */
public record Problem(Location at, String message) {
  @Override
  public String toString() {
    return at + ": " + message;
  }
}
