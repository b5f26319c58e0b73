package dev.evalsync.schemas;

/**
 * Something outside stopped the work: a refused key, a spent quota, no broker. The message is shown
 * as it is, with exit code 3 or HTTP 503.
 */
public class CannotFinishException extends RuntimeException {
  public CannotFinishException(String message) {
    super(message);
  }

  public CannotFinishException(String message, Throwable cause) {
    super(message, cause);
  }
}
