package dev.evalsync.app.datasets;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.ingest.git.EarlierNotes;
import dev.evalsync.ingest.hosted.HostedRowReader;
import dev.evalsync.ingest.hosted.RowRefusedException;
import dev.evalsync.ingest.hosted.WriteBack;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** {@code sync} on a dataset in LangSmith or Langfuse. */
final class HostedSync {
  private static final int PROGRESS_EVERY = 100;

  private final List<Example> synced = new ArrayList<>();
  private final Map<String, ObjectNode> written = new LinkedHashMap<>();

  /** Writes the rows back, or with {@code dryRun} only works out what to write. */
  HostedSync(HostedRowReader rows, SyncPass pass, boolean dryRun, Environment environment) {
    HostedRowReader.Contents contents = rows.read();
    DatasetOptions.print(contents.dataset().remarks(), environment);
    List<Example> listed = contents.dataset().examples();
    listed.forEach(pass::see);
    pass.begin(unexplained -> EarlierNotes.NONE);
    WriteBack writeBack = new WriteBack(rows, row -> pass.apply(row).example());
    for (int i = 0; i < listed.size(); i++) {
      Example row = listed.get(i);
      JsonNode item = contents.items().get(i);
      try {
        if (writeBack.wanted(row)) {
          WriteBack.Outcome planned = writeBack.plan(item);
          (dryRun ? Optional.of(planned) : writeBack.write(item))
              .ifPresent(outcome -> take(outcome, pass));
          if (!dryRun && !written.isEmpty() && written.size() % PROGRESS_EVERY == 0) {
            environment.err().println("Wrote " + Texts.count(written.size(), "row") + " so far.");
          }
        } else {
          synced.add(pass.count(row));
        }
      } catch (RowRefusedException e) {
        pass.refuse(row.id(), requireNonNull(e.getMessage()));
        synced.add(pass.apply(row).example());
      } catch (CannotFinishException e) {
        throw new CannotFinishException(
            "Stopped after writing "
                + Texts.count(written.size(), "row")
                + "; sync again to go on. "
                + e.getMessage(),
            e);
      }
    }
  }

  private void take(WriteBack.Outcome outcome, SyncPass pass) {
    synced.add(pass.count(outcome.before()));
    if (!outcome.written().isEmpty()) {
      written.put(outcome.before().id(), outcome.written());
    }
  }

  /** The rows after the rule. */
  List<Example> rows() {
    return synced;
  }

  /** For each row that changes, the keys of metadata that are set. */
  Map<String, ObjectNode> written() {
    return written;
  }
}
