package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a row asked and expected when it was scored. Its parts are absent in results of release 1.0.
 *
 * @param reference the row's outputs, without its note
 * @param criteria those of {@code expected_behavior}, {@code evaluation_criteria} and {@code
 *     failure_mode} that it has
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Question(
    @Nullable ObjectNode inputs, @Nullable ObjectNode reference, @Nullable ObjectNode criteria) {
  public static final Question UNKNOWN = new Question(null, null, null);

  private static final int MAX_CHARACTERS = 20_000;

  public static Question of(Example row) {
    ObjectNode criteria = Json.object();
    for (String key :
        List.of(Example.EXPECTED_BEHAVIOR, Example.EVALUATION_CRITERIA, Example.FAILURE_MODE)) {
      row.metadataText(key).ifPresent(text -> criteria.put(key, text));
    }
    return new Question(
        excerpt(row.inputs()),
        row.hasReference() ? excerpt(row.reference()) : null,
        excerpt(criteria));
  }

  /** As much of a row's inputs, reference or criteria as a result keeps. */
  public static ObjectNode excerpt(ObjectNode part) {
    Excerpts excerpts = new Excerpts(MAX_CHARACTERS);
    excerpts.count(part);
    return excerpts.of(part);
  }
}
