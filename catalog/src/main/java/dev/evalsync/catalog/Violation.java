package dev.evalsync.catalog;

/**
 * Something that validation found.
 *
 * @param field empty when the finding is about the whole entity
 * @param line counts from 1; 0 when it is not known
 */
public record Violation(
    String entity, String field, String rule, String file, int line, String message) {}
