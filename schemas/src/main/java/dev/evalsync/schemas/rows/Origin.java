package dev.evalsync.schemas.rows;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Where a change was made and by whom.
 *
 * @param revision the source's own name for its state, such as a commit
 * @param at when evalsync learnt of it
 */
public record Origin(
    Source source, @Nullable String revision, @Nullable String author, Instant at) {}
