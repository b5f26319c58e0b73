package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.judge.stats.CorrectedPassRate;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.runs.Review;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.RunReport;
import java.util.List;
import java.util.Optional;

/** People's labels, and the results that still lack one. */
public final class LabelQueries {
  private final Database database;

  /** One result of a run. */
  public record Position(String id, int repetition) {}

  public LabelQueries(Database database) {
    this.database = database;
  }

  /** Oldest first. */
  public List<Label> ofDataset(String dataset) {
    return database.list(
        "SELECT event FROM labels WHERE dataset = ? ORDER BY rowid",
        Sql.json(Label.class),
        dataset);
  }

  /** A row's labels in all runs, oldest first. */
  public List<Label> ofRow(String dataset, String id) {
    return database.list(
        "SELECT event FROM labels WHERE dataset = ? AND id = ? ORDER BY rowid",
        Sql.json(Label.class),
        dataset,
        id);
  }

  public long count(String dataset) {
    return database
        .first("SELECT count(*) FROM labels WHERE dataset = ?", row -> row.getLong(1), dataset)
        .orElse(0L);
  }

  /** The newest full run that has labels from the review queue. */
  public Optional<String> lastReviewedRun(String dataset) {
    return database.first(
        "SELECT id FROM runs WHERE dataset = ? AND scope = 'FULL' AND EXISTS (SELECT 1 FROM labels"
            + " WHERE run = runs.id AND drawn) ORDER BY seq DESC LIMIT 1",
        row -> row.getString(1),
        dataset);
  }

  /** The figures from each drawn result's latest label. The report gives the run's totals. */
  public Review review(RunReport report) {
    // With max(), SQLite takes the other columns from the row that has the maximum.
    List<CorrectedPassRate.Sample> samples =
        database.list(
            "SELECT id, judged, label, max(rowid) FROM labels WHERE run = ? AND drawn GROUP BY id,"
                + " repetition",
            row ->
                new CorrectedPassRate.Sample(
                    row.getString(1), row.getBoolean(2), row.getBoolean(3)),
            report.run());
    return CorrectedPassRate.of(report.results(), report.rows(), samples);
  }

  /** Whether the result has a label from the review queue. */
  public boolean isReviewed(String run, Position position) {
    return database
        .first(
            "SELECT 1 FROM labels WHERE run = ? AND drawn AND id = ? AND repetition = ?",
            row -> true,
            run,
            position.id(),
            position.repetition())
        .isPresent();
  }

  /**
   * Rows with a scored result that is not reviewed, in random order. Every row comes once before
   * any comes twice, and a row's chance is in proportion to the results that it has left.
   */
  public List<String> drawRows(String run, int limit) {
    return database.list(
        """
        WITH done AS MATERIALIZED (SELECT id, count(DISTINCT repetition) AS n FROM labels WHERE run = ?1 AND drawn GROUP BY id)
        SELECT id FROM results LEFT JOIN done USING (id) WHERE run = ?1 AND fingerprint != ?3 AND passed + failed > coalesce(n, 0)
        ORDER BY coalesce(n, 0), ln(((random() & 4294967295) + 1) / 4294967296.0) / (passed + failed - coalesce(n, 0)) DESC LIMIT ?2
        """,
        row -> row.getString(1),
        run,
        limit,
        RowResults.ERASED);
  }
}
