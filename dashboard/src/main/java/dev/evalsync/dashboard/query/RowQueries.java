package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.NotFoundException;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowResults;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A dataset's rows and their revisions. */
public final class RowQueries {
  private static final String CURRENT =
      "SELECT v.event FROM rows r JOIN revisions v USING (dataset, id, revision) WHERE r.dataset ="
          + " ? AND r.present";

  private final Database database;

  /** Some rows, and the {@code after} that gives the next ones. */
  public record Page(List<Example> examples, @Nullable String next) {}

  /**
   * One change to a row.
   *
   * @param state how the source had the row
   * @param example the row after the sync rule; absent when the change deleted it
   */
  public record Revision(
      long revision,
      Origin origin,
      boolean deleted,
      @Nullable SyncState state,
      @Nullable Example example) {}

  public RowQueries(Database database) {
    this.database = database;
  }

  /** Pages go by id, so a row that is added meanwhile shifts nothing. */
  public Page page(String dataset, String cursor, int limit) {
    String after = Cursors.id(cursor);
    List<Example> rows =
        database
            .list(
                CURRENT + " AND r.id > ? ORDER BY r.id LIMIT ?",
                Sql.json(RowSynced.class),
                dataset,
                after,
                limit + 1)
            .stream()
            .map(RowSynced::example)
            .toList();
    return rows.size() > limit
        ? new Page(rows.subList(0, limit), Cursors.of(rows.get(limit - 1).id()))
        : new Page(rows, null);
  }

  /** One row of a listing. */
  public record Line(Example example, SyncState state, Counts counts) {}

  /** A row's latest results, and the run that they are from. */
  public record Latest(String run, RowResults row) {}

  public Listing<Line> list(String dataset, RowFilter filter, String after, int limit) {
    List<Object> arguments = new ArrayList<>(List.of(dataset));
    String conditions =
        "r.dataset = ? AND r.present"
            + database.read(sql -> filter.conditions(sql, dataset, arguments));
    return database.read(
        sql ->
            new Listing.Query(
                    "rows r CROSS JOIN revisions v USING (dataset, id, revision)",
                    conditions,
                    "r.id",
                    arguments)
                .page(
                    sql,
                    "v.event, passed, failed, skipped, errored",
                    row -> {
                      RowSynced synced = RecordJson.restore(row.getBytes(1), RowSynced.class);
                      return new Line(synced.example(), synced.state(), Sql.counts(row, 2));
                    },
                    after,
                    limit));
  }

  public Optional<Latest> latest(String dataset, String id) {
    return database.first(
        "SELECT s.row, run FROM rows r JOIN results s USING (run, id) WHERE r.dataset = ?"
            + " AND r.id = ?",
        row -> new Latest(row.getString(2), RecordJson.restore(row.getBytes(1), RowResults.class)),
        dataset,
        id);
  }

  public RowSynced current(String dataset, String id) {
    return find(dataset, id).orElseThrow(() -> noSuchRow(dataset, id));
  }

  public Optional<RowSynced> find(String dataset, String id) {
    return database.first(CURRENT + " AND r.id = ?", Sql.json(RowSynced.class), dataset, id);
  }

  /** Oldest first. A deleted row still has its history. */
  public List<Revision> history(String dataset, String id) {
    List<Revision> revisions = revisions(dataset, id);
    if (revisions.isEmpty()) {
      throw noSuchRow(dataset, id);
    }
    List<EditEvent.Made> edits = new ArrayList<>(new EditQueries(database).edits(dataset, id));
    List<Revision> credited = new ArrayList<>();
    for (int i = 0; i < revisions.size(); i++) {
      credited.add(
          i == 0 ? revisions.get(0) : credit(revisions.get(i), revisions.get(i - 1), edits));
    }
    return credited;
  }

  /**
   * A source knows at best who merged an edit from the dashboard. So the first revision that brings
   * an edit names whoever made it, and takes it out of {@code edits}.
   */
  private static Revision credit(Revision revision, Revision earlier, List<EditEvent.Made> edits) {
    Example before = earlier.example();
    Example after = revision.example();
    List<EditEvent.Made> brought =
        edits.stream()
            .filter(
                made ->
                    before != null
                        && after != null
                        && made.revision() < revision.revision()
                        && made.edit().isIn(after)
                        && !made.edit().isIn(before))
            .toList();
    edits.removeAll(brought);
    String authors =
        brought.stream()
            .flatMap(made -> Stream.ofNullable(made.origin().author()))
            .distinct()
            .collect(Collectors.joining(" and "));
    Origin origin = revision.origin();
    return authors.isEmpty()
        ? revision
        : new Revision(
            revision.revision(),
            new Origin(origin.source(), origin.revision(), authors, origin.at()),
            false,
            revision.state(),
            after);
  }

  /** The revisions as their source published them, oldest first; none for an unknown row. */
  public List<Revision> revisions(String dataset, String id) {
    return database
        .list(
            "SELECT event FROM revisions WHERE dataset = ? AND id = ? ORDER BY revision",
            Sql.json(RowEvent.class),
            dataset,
            id)
        .stream()
        .map(RowQueries::revision)
        .toList();
  }

  /** Those of the ids whose rows a configured source published. */
  public List<String> fromSource(String dataset, List<String> ids) {
    return database.read(
        sql ->
            ids.stream()
                .filter(
                    id ->
                        sql.first(
                                "SELECT 1 FROM rows WHERE dataset = ? AND id = ? AND present AND"
                                    + " from_source",
                                row -> true,
                                dataset,
                                id)
                            .isPresent())
                .toList());
  }

  private static Revision revision(RowEvent event) {
    if (event instanceof RowSynced synced) {
      return new Revision(
          synced.revision(), synced.origin(), false, synced.state(), synced.example());
    }
    RowRemoved removed = (RowRemoved) event;
    return new Revision(removed.revision(), removed.origin(), true, null, null);
  }

  private static NotFoundException noSuchRow(String dataset, String id) {
    return new NotFoundException("Dataset " + dataset + " has no row \"" + id + "\".");
  }
}
