package dev.evalsync.dashboard.query;

import org.jspecify.annotations.Nullable;

/** Where a row stands in its source. {@code url} leads there on the git host, if that is known. */
public record Place(String file, int line, @Nullable String url) {}
