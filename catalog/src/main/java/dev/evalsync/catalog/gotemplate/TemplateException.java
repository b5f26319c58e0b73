package dev.evalsync.catalog.gotemplate;

/** A template can't be parsed, escaped or run. The message begins with the file and the line. */
public final class TemplateException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  TemplateException(String message) {
    super(message);
  }
}
