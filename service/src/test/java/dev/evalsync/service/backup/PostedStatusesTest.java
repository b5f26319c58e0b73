package dev.evalsync.service.backup;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunCommit;
import dev.evalsync.schemas.runs.Verdict;
import dev.evalsync.topics.Topic;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PostedStatusesTest {
  private static final Instant AT = Instant.EPOCH;

  private static BackupFile.Entry finished(String dataset, String id, RunCommit commit) {
    Run run =
        new Run(id, dataset, Run.Scope.FULL, new Origin(Source.GIT, "c", null, AT), 0, 1)
            .about(commit);
    Verdict verdict = new Verdict(Counts.NONE, List.of());
    return BackupFile.Entry.of(
        Topic.RESULTS,
        new RunEvent.RunFinished(dataset, run, AT, Counts.NONE, verdict, null),
        2,
        AT);
  }

  @Test
  void onlyTheFirstReleasesRunsAreTakenAsPosted() {
    List<BackupFile.Entry> backup =
        List.of(
            finished("old", "first", null),
            finished("old", "last", null),
            finished("upgraded", "first", null),
            BackupFile.Entry.of(
                Topic.STATUS, new StatusEvent.StatusPosted("upgraded", "later", AT), 2, AT),
            new BackupFile.Entry(Topic.STATUS.label(), 0, 0, null, null),
            finished(
                "host-was-down", "first", new RunCommit("c", null, RowChanges.NONE, false, null)));
    List<BackupFile.Entry> restored = new ArrayList<>();

    PostedStatuses.addedTo(backup::forEach, 2).accept(restored::add);

    assertThat(restored.subList(backup.size(), restored.size()))
        .map(entry -> RecordJson.restore(entry.value(), Event.class))
        .containsExactly(new StatusEvent.StatusPosted("old", "last", AT));
  }
}
