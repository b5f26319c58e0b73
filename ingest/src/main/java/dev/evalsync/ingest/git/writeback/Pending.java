package dev.evalsync.ingest.git.writeback;

import dev.evalsync.schemas.events.EditEvent;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/**
 * What waits to get into the watched branch.
 *
 * @param rows those whose latest revision came from Slack
 * @param edits each row's open edit from the dashboard
 */
public record Pending(List<Example> rows, List<EditEvent.Made> edits) {}
