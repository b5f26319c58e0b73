package dev.evalsync.schemas.events;

/** A record is not an event that its reader can use. */
public final class UnreadableEventException extends Exception {
  private static final long serialVersionUID = 1L;

  UnreadableEventException(String cause) {
    super(cause);
  }
}
