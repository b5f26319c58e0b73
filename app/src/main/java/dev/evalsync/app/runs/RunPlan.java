package dev.evalsync.app.runs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.Records;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run was asked to do. It is saved when the run starts, so that it goes on the same way.
 *
 * @param tags a row needs any one of them, if there are any
 * @param answers the absolute path of recorded answers that stand in for the target
 * @param baseline the absolute path of the baseline's report
 */
record RunPlan(
    String id,
    String dataset,
    Instant startedAt,
    int repetitions,
    boolean sync,
    List<String> tags,
    @Nullable String split,
    @Nullable String answers,
    @Nullable String baseline) {

  private static final int FORMAT = 1;

  boolean selects(Example row) {
    return (tags.isEmpty() || !Collections.disjoint(tags, row.tags()))
        && (split == null || row.splits().contains(split));
  }

  Run run(int rows) {
    return new Run(
        id,
        dataset,
        Run.Scope.FULL,
        new Origin(Source.FILES, null, null, startedAt),
        rows,
        repetitions);
  }

  /** Written by hand, since no call can start before it is saved and the mapper is slow to load. */
  ObjectNode toJson() {
    ObjectNode json =
        Json.object()
            .put("format", FORMAT)
            .put("id", id)
            .put("dataset", dataset)
            .put("started_at", startedAt.toString())
            .put("repetitions", repetitions)
            .put("sync", sync)
            .put("split", split)
            .put("answers", answers)
            .put("baseline", baseline);
    tags.forEach(json.putArray("tags")::add);
    return json;
  }

  static RunPlan read(Path file) throws IOException {
    if (Json.parse(Files.readString(file)).path("format").asInt() > FORMAT) {
      throw new InvalidInputException(
          file + " was written by a later evalsync. Upgrade this one, or start a new run.");
    }
    return Records.parse(Files.readAllBytes(file), RunPlan.class);
  }
}
