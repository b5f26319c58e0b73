package dev.evalsync.schemas;

/**
 * The user can mend this: wrong usage, configuration or data. The message names the cause and the
 * way out, and is shown as it is, with exit code 2 or HTTP 400.
 */
@PublicApi
public class InvalidInputException extends RuntimeException {
  public InvalidInputException(String message) {
    super(message);
  }

  public InvalidInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
