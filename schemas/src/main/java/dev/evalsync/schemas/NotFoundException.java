package dev.evalsync.schemas;

/** The user named a dataset, row or run that there is not. Over HTTP this is a 404. */
public final class NotFoundException extends InvalidInputException {
  public NotFoundException(String message) {
    super(message);
  }
}
