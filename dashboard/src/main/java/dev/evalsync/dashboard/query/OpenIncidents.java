package dev.evalsync.dashboard.query;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.dashboard.store.Sql;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Counts;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The rows from Slack that do not pass yet, or no longer. A row that was skipped, errored, or not
 * scored since it changed is open too, since nothing shows that its bug is fixed.
 *
 * @param oldest the first of them, oldest first
 */
public record OpenIncidents(long count, List<Entry> oldest) {
  // A range of ids uses the primary key, where LIKE would scan the dataset.
  private static final String OPEN =
      """
      rows.dataset = ?1 AND rows.id >= 'slack-' AND rows.id < 'slack.' AND present
        AND NOT (passed > 0 AND failed + skipped + errored = 0 AND scored_fingerprint = fingerprint)
      """;

  /** {@code since} is the time of the row's oldest revision that is still kept. */
  public record Entry(Example example, Instant since, Counts counts) {
    /** The question, without the turns before it. */
    public String question() {
      JsonNode messages = example.inputs().path("messages");
      String text =
          Json.text(
              messages.isArray()
                  ? messages.path(messages.size() - 1).path("content")
                  : example.inputs().path("input"));
      return text.isBlank() ? example.id() : text;
    }

    /** The thread's address, if it is one that a page can safely link to. */
    public Optional<String> thread() {
      return example
          .metadataText(Example.BUG_REFERENCE)
          .filter(link -> link.startsWith("https://"));
    }
  }

  static OpenIncidents of(Sql sql, String dataset, int limit) {
    long count =
        sql.first("SELECT count(*) FROM rows WHERE " + OPEN, row -> row.getLong(1), dataset)
            .orElse(0L);
    List<Entry> oldest =
        sql.list(
            """
            SELECT event, (SELECT min(at) FROM revisions WHERE dataset = ?1 AND id = rows.id) AS since,
              passed, failed, skipped, errored
            FROM rows JOIN revisions USING (dataset, id, revision) WHERE %s ORDER BY since, rows.id LIMIT ?2
            """
                .formatted(OPEN),
            row ->
                new Entry(
                    Sql.json(RowSynced.class).read(row).example(),
                    Instant.ofEpochMilli(row.getLong(2)),
                    Sql.counts(row, 3)),
            dataset,
            limit);
    return new OpenIncidents(count, oldest);
  }
}
