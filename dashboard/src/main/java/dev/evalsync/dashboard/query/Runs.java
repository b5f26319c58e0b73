package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.Statistics;
import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.Records;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunReport;
import dev.evalsync.schemas.runs.Verdict;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs and their results. */
public final class Runs {
  private static final int EXPECTED_KEPT = 1_000;

  private final Database database;
  private final Statistics statistics;
  private final Map<String, Run> expected =
      Collections.synchronizedMap(
          new LinkedHashMap<>() {
            @Override
            protected boolean removeEldestEntry(Map.Entry<String, Run> eldest) {
              return size() > EXPECTED_KEPT;
            }
          });

  /** A run without its rows. */
  public record Entry(Run run, @Nullable RunFinished finished) {
    public Optional<Verdict> verdict() {
      return Optional.ofNullable(finished).map(RunFinished::verdict);
    }
  }

  public Runs(Database database, Statistics statistics) {
    this.database = database;
    this.statistics = statistics;
  }

  /** Answers for a run that was just requested, until its start has come through the topics. */
  public void expect(Run run) {
    expected.put(run.id(), run);
  }

  /** Newest first. */
  public List<Entry> latest(String dataset, int limit) {
    return database.read(
        sql ->
            sql.list(
                "SELECT run, finished FROM runs WHERE dataset = ? ORDER BY seq DESC LIMIT ?",
                Runs::entry,
                dataset,
                limit));
  }

  public RunReport report(String id) {
    return database.read(
        sql -> {
          Entry entry = find(sql, id);
          return statistics.report(
              entry.run(),
              sql.list(
                  "SELECT row FROM results WHERE run = ? ORDER BY id",
                  Sql.json(RowResults.class),
                  id),
              entry.verdict());
        });
  }

  private Entry find(Sql sql, String id) {
    return sql.first("SELECT run, finished FROM runs WHERE id = ?", Runs::entry, id)
        .or(() -> Optional.ofNullable(expected.get(id)).map(run -> new Entry(run, null)))
        .orElseThrow(() -> new NotFoundException("There is no run \"" + id + "\"."));
  }

  private static Entry entry(ResultSet row) throws SQLException {
    byte[] finished = row.getBytes(2);
    return new Entry(
        Records.restore(row.getBytes(1), Run.class),
        finished == null ? null : Records.restore(finished, RunFinished.class));
  }
}
