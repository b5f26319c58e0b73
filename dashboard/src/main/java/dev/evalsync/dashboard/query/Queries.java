package dev.evalsync.dashboard.query;

/** All that can be asked of the read model. */
public record Queries(DatasetQueries datasets, RowQueries rows, RunQueries runs) {}
