package dev.evalsync.schemas.runs;

import org.jspecify.annotations.Nullable;

/**
 * How one of a row's checks came out for one answer.
 *
 * @param passed absent if the check could not be run
 */
public record CheckResult(String type, @Nullable Boolean passed, String reason) {}
