package dev.evalsync.schemas.events;

/** A record is not an event that its reader can use. */
public final class UnreadableEventException extends Exception {
  UnreadableEventException(String cause) {
    super(cause);
  }
}
