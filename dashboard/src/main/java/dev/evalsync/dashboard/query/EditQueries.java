package dev.evalsync.dashboard.query;

import dev.evalsync.dashboard.store.Database;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.events.StatusEvent.RowPlaces;
import dev.evalsync.schemas.events.ThreadEvent.Filed;
import java.util.List;
import java.util.Optional;

/** Where rows stand, what people have edited, and which drafts wait for them. */
public final class EditQueries {
  private static final String OPEN =
      """
      SELECT event FROM edits e WHERE dataset = ?1 AND NOT closed
        AND rowid = (SELECT max(rowid) FROM edits WHERE dataset = ?1 AND id = e.id AND proposed)
      """;

  private final Database database;

  public EditQueries(Database database) {
    this.database = database;
  }

  public Optional<Place> place(String dataset, String id) {
    String key = RowPlaces.key(id);
    return database
        .first(
            "SELECT event FROM status WHERE dataset = ? AND subject = ?",
            Sql.json(RowPlaces.class),
            dataset,
            new RowPlaces(dataset, RowPlaces.partOf(key), List.of()).subject())
        .stream()
        .flatMap(places -> places.files().stream())
        .filter(file -> file.keys().contains(key))
        .map(file -> new Place(file.file(), file.lines().get(file.keys().indexOf(key)), null))
        .findFirst();
  }

  /** The row's latest proposal, unless that is closed. */
  public Optional<EditEvent.Made> proposal(String dataset, String id) {
    return database.first(OPEN + " AND id = ?2", Sql.json(EditEvent.Made.class), dataset, id);
  }

  /** The proposals that are not closed, oldest first. */
  public List<EditEvent.Made> proposals(String dataset) {
    return database.list(OPEN + " ORDER BY rowid", Sql.json(EditEvent.Made.class), dataset);
  }

  /** All edits that people made to the row in its source, oldest first. */
  public List<EditEvent.Made> edits(String dataset, String id) {
    return database.list(
        "SELECT event FROM edits WHERE dataset = ? AND id = ? ORDER BY rowid",
        Sql.json(EditEvent.Made.class),
        dataset,
        id);
  }

  public List<Filed> drafts(String dataset) {
    return database.list(
        "SELECT event FROM drafts WHERE dataset = ? ORDER BY id", Sql.json(Filed.class), dataset);
  }

  public Optional<Filed> draft(String dataset, String id) {
    return database.first(
        "SELECT event FROM drafts WHERE dataset = ? AND id = ?",
        Sql.json(Filed.class),
        dataset,
        id);
  }
}
