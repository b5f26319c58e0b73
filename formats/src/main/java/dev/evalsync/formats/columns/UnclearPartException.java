package dev.evalsync.formats.columns;

import dev.evalsync.schemas.InvalidInputException;

/** A row does not say which of its keys holds a part. */
public final class UnclearPartException extends InvalidInputException {

  private final String why;
  private final String part;

  UnclearPartException(String why, String part) {
    super(why + " " + Advice.FOR_FILES.naming(part));
    this.why = why;
    this.part = part;
  }

  public String message(Advice advice) {
    return why + " " + advice.naming(part);
  }
}
