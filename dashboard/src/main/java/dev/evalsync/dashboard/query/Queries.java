package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.schemas.rows.KnownDatasets;
import java.time.Clock;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** All that can be asked of the read model. */
public record Queries(
    DatasetQueries datasets,
    RowQueries rows,
    RunQueries runs,
    EditQueries edits,
    LabelQueries labels,
    Database database) {
  public static Queries of(Database database, KnownDatasets known, Clock clock) {
    return new Queries(
        new DatasetQueries(database, known, clock),
        new RowQueries(database),
        new RunQueries(database),
        new EditQueries(database),
        new LabelQueries(database),
        database);
  }

  /**
   * Waits until the read model has made the condition true, and says whether that happened in time.
   */
  public boolean await(BooleanSupplier condition, Duration patience) {
    return database.await(condition, patience);
  }
}
