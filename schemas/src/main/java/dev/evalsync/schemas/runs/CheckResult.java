package dev.evalsync.schemas.runs;

import com.fasterxml.jackson.annotation.JsonInclude;
import org.jspecify.annotations.Nullable;

/**
 * How one of a row's checks came out for one answer.
 *
 * @param name the one that the check was given
 * @param passed absent if the check could not be run
 */
public record CheckResult(
    String type,
    @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String name,
    @Nullable Boolean passed,
    String reason) {
  public CheckResult(String type, @Nullable Boolean passed, String reason) {
    this(type, null, passed, reason);
  }
}
