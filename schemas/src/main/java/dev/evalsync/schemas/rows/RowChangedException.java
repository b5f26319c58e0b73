package dev.evalsync.schemas.rows;

/** An edit was made on a version of the row that is no longer the current one. */
public final class RowChangedException extends RuntimeException {
  public RowChangedException(String id) {
    super(
        "Row \""
            + id
            + "\" has changed since you read it, so nothing was saved. Read it again, and repeat"
            + " the edit if it still applies.");
  }
}
