package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.json.Records;
import dev.evalsync.schemas.runs.Pairing;
import dev.evalsync.schemas.runs.Run;
import java.util.List;

/** Matches two runs' rows in the database, from the index alone. */
final class Pairings {
  private Pairings() {}

  static Pairing of(Sql sql, Runs.Entry earlier, Runs.Entry later) {
    String a = earlier.run().id();
    String b = later.run().id();
    List<Pairing.Alike> shared =
        sql.list(
            """
            SELECT a.passed, a.failed, a.skipped, a.errored, b.passed, b.failed, b.skipped, b.errored, count(*),
              json_group_array(a.id) FILTER (WHERE a.passed * (b.failed + b.skipped + b.errored)
                != b.passed * (a.failed + a.skipped + a.errored))
            FROM results a JOIN results b USING (id, fingerprint)
            WHERE a.run = ? AND b.run = ? GROUP BY 1, 2, 3, 4, 5, 6, 7, 8
            """,
            row ->
                new Pairing.Alike(
                    Sql.counts(row, 1),
                    Sql.counts(row, 5),
                    row.getLong(9),
                    List.of(Records.restore(row.getBytes(10), String[].class))),
            a,
            b);
    long rows = shared.stream().mapToLong(Pairing.Alike::rows).sum();
    if (rows == earlier.run().rows() && rows == later.run().rows()) {
      return new Pairing(
          side(sql, earlier), side(sql, later), shared, List.of(), List.of(), List.of());
    }
    List<String> changed =
        sql.list(
            "SELECT id FROM results a JOIN results b USING (id) WHERE a.run = ? AND b.run = ? AND"
                + " a.fingerprint != b.fingerprint",
            row -> row.getString(1),
            a,
            b);
    long matched = rows + changed.size();
    return new Pairing(
        side(sql, earlier),
        side(sql, later),
        shared,
        changed,
        matched == later.run().rows() ? List.of() : onlyIn(sql, b, a),
        matched == earlier.run().rows() ? List.of() : onlyIn(sql, a, b));
  }

  private static List<String> onlyIn(Sql sql, String run, String other) {
    return sql.list(
        "SELECT id FROM results WHERE run = ? EXCEPT SELECT id FROM results WHERE run = ? ORDER BY"
            + " id",
        row -> row.getString(1),
        run,
        other);
  }

  private static Pairing.Side side(Sql sql, Runs.Entry entry) {
    Run run = entry.run();
    return new Pairing.Side(
        run.id(), run.dataset(), Runs.judges(sql, run.id()), entry.finished() != null);
  }
}
