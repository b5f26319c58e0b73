package dev.evalsync.ingest.hosted;

import dev.evalsync.schemas.Texts;

/** One row can't be written. The others still can. */
public final class RowRefusedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public RowRefusedException(String why) {
    super(Texts.sentence(why));
  }
}
