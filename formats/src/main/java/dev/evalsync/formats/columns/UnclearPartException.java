package dev.evalsync.formats.columns;

import dev.evalsync.schemas.InvalidInputException;

/** A row does not say which of its keys holds a part. */
public final class UnclearPartException extends InvalidInputException {

  private final String why;
  private final String part;
  private final boolean inColumns;

  /** {@code inColumns} says that the fault lies in the keys, and so in each row of a table. */
  UnclearPartException(String why, String part, boolean inColumns) {
    super(why + " " + Advice.FOR_FILES.naming(part));
    this.why = why;
    this.part = part;
    this.inColumns = inColumns;
  }

  public String message(Advice advice) {
    return why + " " + advice.naming(part);
  }

  public boolean inColumns() {
    return inColumns;
  }
}
