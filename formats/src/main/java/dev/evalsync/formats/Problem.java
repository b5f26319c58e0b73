package dev.evalsync.formats;

import dev.evalsync.schemas.PublicApi;

/** Something wrong with a dataset file: where, what, and the way out. */
@PublicApi
public record Problem(Location at, String message) {
  @Override
  public String toString() {
    return at + ": " + message;
  }
}
