package dev.evalsync.catalog.gotemplate;

/** A line of a template's file. */
public record Position(String file, int line) {
  TemplateException error(String message) {
    return new TemplateException(this + ": " + message);
  }

  @Override
  public String toString() {
    return file + ":" + line;
  }
}
