package dev.evalsync.catalog.model;

/**
 * An error or a warning that validation found.
 *
 * @param entity empty when the finding is about a whole file
 * @param field empty when the finding is about the whole entity
 * @param line counts from 1; 0 when it is not known
 * @param missing whether the fault is that the field is absent or empty
 */
public record Violation(
    String entity,
    String field,
    String rule,
    String file,
    int line,
    String message,
    boolean missing) {
  public Violation(
      String entity, String field, String rule, String file, int line, String message) {
    this(entity, field, rule, file, line, message, false);
  }
}
