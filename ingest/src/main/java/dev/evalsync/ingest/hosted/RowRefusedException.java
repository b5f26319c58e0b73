package dev.evalsync.ingest.hosted;

import dev.evalsync.schemas.Texts;

/** One row can't be written. The others still can. */
public final class RowRefusedException extends RuntimeException {

  public RowRefusedException(String why) {
    super(Texts.sentence(why));
  }
}
