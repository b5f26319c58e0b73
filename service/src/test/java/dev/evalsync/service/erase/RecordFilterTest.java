package dev.evalsync.service.erase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.ingest.slack.replies.SlackRowIds;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.Incident;
import dev.evalsync.schemas.events.Label;
import dev.evalsync.schemas.events.Preview;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.events.ThreadEvent;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowChanges;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunCommit;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.service.DataFolder;
import dev.evalsync.service.backup.BackupFile.Entry;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.StepTopology;
import dev.evalsync.topics.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordFilterTest {
  private static final String ID = SlackRowIds.of("C1", "17.5");
  private static final String SECRET = "Ada's address";
  private static final Instant AT = Instant.EPOCH;
  private static final Example ROW =
      new Example(ID, Json.object().put("input", SECRET), Json.object(), Json.object(), List.of());
  private static final Incident.Report REPORT = new Incident.Report(SECRET, "", "", "", "");

  private final List<Entry> entries = new ArrayList<>();

  private void add(Topic topic, Event event) {
    entries.add(new Entry(topic.label(), 0, 0, Events.key(event), Events.value(event)));
  }

  private List<String> erase(String... ids) {
    Erasure erasure = Erasure.of("d", List.of(ids));
    RecordFilter filter = new RecordFilter(erasure, new Redactor(erasure));
    entries.forEach(filter::inspect);
    List<String> kept = new ArrayList<>();
    entries.forEach(
        entry ->
            filter.apply(
                entry,
                out -> kept.add(new String(out.key(), UTF_8) + new String(out.value(), UTF_8))));
    return kept;
  }

  @Test
  void labelsThreadsReportsDeadLettersAndRemarksGoWithTheRow() {
    Origin origin = new Origin(Source.SLACK, null, null, AT);
    add(Topic.EXAMPLES, new RowEvent.RowSynced("d", origin, 1, ROW, SyncState.NO_NOTE));
    add(
        Topic.LABELS,
        new Label(
            "d",
            "r",
            0,
            true,
            SECRET,
            null,
            AT,
            false,
            ROW,
            Result.scored(1, 0.5, "", "local", SECRET)));
    add(
        Topic.THREADS,
        new ThreadEvent.Filed("d", ID, "C1", "17.5", null, REPORT, null, List.of(), null));
    add(
        Topic.THREADS,
        new ThreadEvent.Reply(
            "d",
            ID,
            "filed",
            "C1",
            "17.5",
            SECRET,
            ThreadEvent.Reply.Delivery.SENT,
            null,
            null,
            null,
            null));
    add(
        Topic.INCIDENTS,
        new Incident.Reported(
            "d", "e1", Incident.Trigger.FORM, "C1", "18.0", "17.5", "U1", "", REPORT, AT, null));
    add(
        Topic.DEAD_LETTERS,
        new DeadLetter(
            "d",
            "changes",
            0,
            1,
            "Cut short",
            AT,
            Base64.getEncoder().encodeToString(("{\"q\":\"" + SECRET).getBytes(UTF_8))));
    add(
        Topic.STATUS,
        new StatusEvent.ProblemRaised(
            "d", "warning", "Line 2: \"Ada's add…\" is odd.\nLine 3 stays.\n" + ID + " too.", AT));

    assertThat(erase(ID))
        .singleElement()
        .asString()
        .contains("Line 3 stays")
        .doesNotContain("Ada", ID);
  }

  @Test
  void rowsWhoseIdsOnlyResembleItStayAsTheyAre() {
    Origin origin = new Origin(Source.API, null, null, AT);
    Example other =
        new Example(
            "a/1",
            Json.object().put("id", "1").put("text", "row 1"),
            Json.object(),
            Json.object(),
            List.of());
    add(Topic.EXAMPLES, new RowEvent.RowSynced("d", origin, 1, other, SyncState.NO_NOTE));
    add(Topic.EXAMPLES, new RowEvent.RowRemoved("dd", origin, 2, 2, "1"));
    add(Topic.STATUS, new StatusEvent.ProblemRaised("d", "judge", "1 of 4 calls failed.", AT));

    assertThat(erase("1"))
        .containsExactlyElementsOf(
            entries.stream()
                .map(entry -> new String(entry.key(), UTF_8) + new String(entry.value(), UTF_8))
                .toList());
  }

  @Test
  void aRunLosesTheNameAndTheTagsThatCameFromTheRow() {
    Origin origin = new Origin(Source.API, null, null, AT);
    for (Example row :
        List.of(ROW.withTags("Ada", "shared"), Example.of("b", "q").withTags("shared"))) {
      add(Topic.EXAMPLES, new RowEvent.RowSynced("d", origin, 1, row, SyncState.NO_NOTE));
    }
    for (String name : List.of("About " + SECRET, "Again " + ID, "Nightly")) {
      add(
          Topic.CHANGES,
          new Change.RunRequested(
              "d", origin, "r", new RunRequest(List.of(), List.of("Ada", "shared"), name)));
    }

    assertThat(String.join("", erase(ID)))
        .contains("Nightly", "[\"erased\",\"shared\"]")
        .doesNotContain("Ada", ID);
    assertThat(erase()).isEmpty();
  }

  @Test
  void whoeverOpensTheFolderNextFinishesAnEraseThatWasDecided(@TempDir Path root)
      throws IOException {
    TestFiles.write(root.resolve("kafka/half-deleted.log"), SECRET);
    TestFiles.write(root.resolve("dashboard.db-wal"), SECRET);
    TestFiles.write(root.resolve("erase/kafka/new.log"), "The rest");
    TestFiles.write(
        root.resolve("erase/decided.json"), RecordJson.string(Erasure.of("d", List.of(ID))));

    DataFolder.open(root).close();

    assertThat(root.toFile().list()).containsExactlyInAnyOrder("kafka", "lock", "folder.json");
    assertThat(root.resolve("kafka").toFile().list()).containsExactly("new.log");
  }

  @Test
  void theWriteBackCloneAndWhatCiLeftAreErasedToo(@TempDir Path root) throws IOException {
    String baseline =
        "{\"examples\":[{\"id\":\"%s\",\"fingerprint\":\"f\",\"inputs\":{\"input\":\"%s\"},\"results\":[]}]}"
            .formatted(ID, SECRET);
    TestFiles.write(root.resolve("sources/d+write-back/objects/edit"), SECRET);
    TestFiles.write(root.resolve("ci/report.html"), SECRET);
    TestFiles.write(root.resolve("ci/baselines/d+new.json"), baseline);
    TestFiles.write(root.resolve("ci/baselines/d2.json"), baseline);
    TestFiles.write(
        root.resolve("erase/decided.json"), RecordJson.string(Erasure.of("d", List.of(ID))));

    DataFolder.open(root).close();

    assertThat(root.resolve("sources")).isEmptyDirectory();
    assertThat(root.resolve("ci").toFile().list()).containsExactly("baselines");
    assertThat(root.resolve("ci/baselines/d+new.json"))
        .content()
        .contains("erased-")
        .doesNotContain(ID, SECRET);
    assertThat(root.resolve("ci/baselines/d2.json")).hasContent(baseline);
  }

  @Test
  void aPreviewKeepsItsCountsAndItsHeldTaskIsEmptied() {
    RowChanges changes =
        new RowChanges(
            RowChanges.Ids.of(List.of(ID, "other")), RowChanges.Ids.NONE, RowChanges.Ids.NONE);
    Run run =
        new Run("r", "d", Run.Scope.PREVIEW, new Origin(Source.GIT, "c", null, AT), 2, 1)
            .about(new RunCommit("c", "b", changes, false, null));
    add(
        Topic.STATUS,
        new Preview.Summary(
            "d",
            "b",
            run,
            null,
            List.of(new Preview.Failure(ID, false, "failed", SECRET, SECRET, SECRET)),
            1));
    add(Topic.CHANGES, new Preview.Row("d", "r", ID, ROW, List.of()));
    Task task = new Task("d", "r", 1, 1, AT, ROW, SyncState.NO_NOTE, 1, null, null, ID, null, null);
    entries.add(
        new Entry(
            StepTopology.stateTopic("sync"),
            0,
            0,
            ("held-tasks|d/r|" + ID).getBytes(UTF_8),
            RecordJson.bytes(Map.of("task", task))));

    assertThat(erase(ID))
        .hasSize(2)
        .allSatisfy(record -> assertThat(record).contains("erased-").doesNotContain("Ada", ID));
  }
}
