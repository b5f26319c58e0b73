package dev.evalsync.dashboard.query;

/** All that can be asked of the read model. */
public record Queries(Datasets datasets, Rows rows, Runs runs) {}
