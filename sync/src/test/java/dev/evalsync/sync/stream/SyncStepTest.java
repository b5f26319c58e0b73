package dev.evalsync.sync.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.evalsync.schemas.events.Baseline;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.Change;
import dev.evalsync.schemas.events.Change.Batch;
import dev.evalsync.schemas.events.Change.BatchEnded;
import dev.evalsync.schemas.events.Change.RowDeleted;
import dev.evalsync.schemas.events.Change.RowPut;
import dev.evalsync.schemas.events.Change.RunRequested;
import dev.evalsync.schemas.events.DeadLetter;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent.RowSynced;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.events.StatusEvent.ProblemRaised;
import dev.evalsync.schemas.events.Task;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.RowEdit;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunRequest;
import dev.evalsync.sync.NoteLint;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SyncStepTest {
  private static final Cluster CLUSTER = new Cluster("unused", "t.", "1", Map.of());

  private TopologyTestDriver driver;
  private int batches;
  private String scoring = "first judge";

  @BeforeEach
  void start(@TempDir Path state) {
    MeterRegistry metrics = new SimpleMeterRegistry();
    Properties settings = new Properties();
    settings.put(StreamsConfig.STATE_DIR_CONFIG, state.toString());
    driver =
        new TopologyTestDriver(
            SyncStep.topology(
                CLUSTER,
                name ->
                    new DatasetPolicy(
                        SyncRule.DEFAULT,
                        2,
                        true,
                        scoring,
                        List.of(),
                        true,
                        false,
                        new NoteLint(FailureModes.BUILT_IN),
                        Optional.empty()),
                metrics,
                new DeadLetters(metrics, Clock.systemUTC())),
            settings);
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  @Test
  void changedRowIsJudgedAloneAndWithoutItsNote() {
    publish(Source.GIT, true, row("a", "one"), row("b", "two"));
    assertThat(tasks()).hasSize(2);

    publish(Source.GIT, false, row("a", "edited"), row("b", "two"));

    assertThat(tasks())
        .singleElement()
        .satisfies(
            task -> {
              assertThat(task.example().criteria().expectedBehavior()).contains("edited");
              assertThat(task.example().note()).isEmpty();
              assertThat(task.revision()).isEqualTo(2);
            });
    assertThat(read(Topic.SCORES, RunStarted.class))
        .extracting(started -> started.run().rows())
        .containsExactly(2L, 1L);
  }

  @Test
  void repeatedDeliveryChangesNothing() {
    publish(Source.API, false, row("a", "one"));
    publish(Source.API, false, row("a", "one"));
    assertThat(read(Topic.EXAMPLES, RowSynced.class)).hasSize(1);
    assertThat(read(Topic.SCORES, RunStarted.class)).hasSize(1);
  }

  @Test
  void mendingTheSourceIsNotJudgedAgain() {
    publish(Source.GIT, false, row("a", "one"));
    publish(Source.GIT, false, SyncRule.DEFAULT.apply(row("a", "one")).example());
    assertThat(read(Topic.EXAMPLES, RowSynced.class))
        .extracting(RowSynced::state)
        .containsExactly(SyncState.MISSING, SyncState.IN_SYNC);
    assertThat(tasks()).hasSize(1);
  }

  @Test
  void copyMadeByHandIsStaleOnceItsNoteIsEdited() {
    publish(Source.GIT, false, row("a", "one").withMetadata("expected_behavior", "one"));
    publish(Source.GIT, false, row("a", "two").withMetadata("expected_behavior", "one"));
    RowSynced healed = read(Topic.EXAMPLES, RowSynced.class).get(1);
    assertThat(healed.state()).isEqualTo(SyncState.STALE);
    assertThat(healed.example().criteria().expectedBehavior()).contains("two");
  }

  @Test
  void sourceTakesOverRowAndOthersAreThenRefused() {
    publish(Source.SLACK, false, row("a", "one"), row("b", "mine"));
    publish(Source.GIT, false, row("a", "one"));
    publish(Source.API, false, row("a", "two"));
    send(new RowDeleted("d", origin(Source.API), "a"));
    send(new RowDeleted("d", origin(Source.GIT), "b"));

    assertThat(read(Topic.EXAMPLES, RowSynced.class))
        .extracting(row -> row.origin().source())
        .containsExactly(Source.SLACK, Source.SLACK, Source.GIT);
    assertThat(read(Topic.STATUS, ProblemRaised.class))
        .extracting(ProblemRaised::about)
        .containsExactly("refused/a", "refused/a");
  }

  @Test
  void largeRunCoversExactlyTheRowsThatPrecedeIt() {
    int size = FullRunFanOut.CHUNK + 10;
    publish(
        Source.GIT,
        true,
        IntStream.range(0, size)
            .mapToObj(i -> row("r%05d".formatted(i), "before"))
            .toArray(Example[]::new));
    List<Task> tasks = new ArrayList<>(tasks());
    assertThat(tasks).hasSize(FullRunFanOut.CHUNK);

    String last = "r%05d".formatted(size - 1);
    publish(Source.GIT, false, row("r00000", "after"), row(last, "after"), row("z", "after"));
    publish(Source.GIT, false, row(last, "later still"));
    send(new RowDeleted("d", origin(Source.GIT), "r%05d".formatted(size - 2)));
    driver.advanceWallClockTime(Duration.ofSeconds(1));

    tasks.addAll(tasks());
    tasks.removeIf(task -> !task.run().equals("run-1"));
    assertThat(tasks).extracting(task -> task.example().id()).hasSize(size).doesNotHaveDuplicates();
    assertThat(tasks)
        .allSatisfy(
            task -> assertThat(task.example().criteria().expectedBehavior()).contains("before"));
  }

  @Test
  void taskCarriesTheBaselineOnlyWhileTheRowIsUnchanged() {
    publish(Source.GIT, true, row("a", "one"));
    Counts passed = new Counts(2, 0, 0, 0);
    send(
        new BaselineRow(
            "d", "run-1", "a", tasks().get(0).example().fingerprint(), passed, "local"));
    send(new BaselineChosen("d", origin(Source.API), "run-1"));
    send(new RunRequested("d", origin(Source.API), "again"));
    publish(Source.GIT, false, row("a", "two"));
    assertThat(tasks()).extracting(Task::baseline).containsExactly(passed, null);
  }

  @Test
  void rowIsScoredAgainForANewBugReferenceButNotForANewTag() {
    publish(Source.GIT, true, row("a", "one"));
    publish(Source.GIT, false, row("a", "one").withTags("new"));
    publish(Source.GIT, false, row("a", "one").withMetadata(Example.BUG_REFERENCE, "BUG-1"));
    assertThat(tasks()).extracting(Task::run).containsExactly("run-1", "run-3");
  }

  @Test
  void firstRevisionAfterAChangeOfJudgeScoresEveryRow() {
    publish(Source.GIT, true, row("a", "one"), row("b", "two"));
    scoring = "second judge";
    publish(Source.API, false, row("c", "three"));
    publish(Source.GIT, false, row("a", "one").withTags("new"));
    publish(Source.GIT, false, row("a", "one").withTags("newer"));
    assertThat(read(Topic.SCORES, RunStarted.class))
        .extracting(started -> started.run().scope() + " " + started.run().rows())
        .containsExactly("FULL 2", "ROWS 1", "FULL 3", "REVISION 0");
  }

  @Test
  void resultsOfAJudgeThatWasOnlyTriedDoNotGateTheNextRevision() {
    publish(Source.GIT, true, row("a", "one"));
    scoring = "lenient judge";
    publish(Source.API, false, row("b", "two"));
    scoring = "first judge";
    publish(Source.GIT, false, row("a", "one").withTags("new"));
    assertThat(read(Topic.SCORES, RunStarted.class))
        .extracting(started -> started.run().scope() + " " + started.run().rows())
        .containsExactly("FULL 1", "ROWS 1", "FULL 2");
  }

  @Test
  void runThatTwoProcessesAskForStartsOnce() {
    publish(Source.API, false, row("a", "one"));
    send(new RunRequested("d", origin(Source.API), "nightly"));
    send(new RunRequested("d", origin(Source.API), "nightly"));
    assertThat(tasks()).extracting(Task::run).containsExactlyInAnyOrder("run-1", "nightly");
  }

  @Test
  void unreadableRecordIsSetAsideAndTheLogGoesOn() {
    send("d/x".getBytes(UTF_8), "{".getBytes(UTF_8));
    publish(Source.API, false, row("a", "one"));
    assertThat(read(Topic.DEAD_LETTERS, DeadLetter.class))
        .extracting(DeadLetter::dataset)
        .containsExactly("d");
    assertThat(read(Topic.EXAMPLES, RowSynced.class)).hasSize(1);
  }

  private static Example row(String id, String note) {
    return new Example(
        id,
        Json.object().put("input", id),
        Json.object().put("notes", note),
        Json.object(),
        List.of());
  }

  private static Origin origin(Source source) {
    return new Origin(source, null, null, Instant.EPOCH);
  }

  private void publish(Source source, boolean fullRun, Example... rows) {
    Batch batch = new Batch("run-" + ++batches, fullRun);
    for (Example row : rows) {
      send(new RowPut("d", origin(source), batch, row, List.of(), null));
    }
    send(new BatchEnded("d", origin(source), batch));
  }

  private void send(Event event) {
    send(Events.key(event), Events.value(event));
  }

  private void send(byte[] key, byte[] value) {
    driver
        .createInputTopic(
            CLUSTER.name(Topic.CHANGES), new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(key, value);
  }

  private List<Task> tasks() {
    return Stream.of(Topic.TASKS, Topic.URGENT_TASKS)
        .flatMap(queue -> read(queue, Task.class).stream())
        .toList();
  }

  private <E extends Event> List<E> read(Topic topic, Class<E> kind) {
    return driver
        .createOutputTopic(
            CLUSTER.name(topic), new ByteArrayDeserializer(), new ByteArrayDeserializer())
        .readValuesToList()
        .stream()
        .map(value -> kind.cast(RecordJson.restore(value, Event.class)))
        .toList();
  }

  @Test
  void runOfATagCountsItsRowsEvenIfOneChangesBeforeItsTurn() {
    int size = FullRunFanOut.CHUNK + 10;
    publish(
        Source.API,
        false,
        IntStream.range(0, size)
            .mapToObj(i -> row("r%05d".formatted(i), "n").withTags(i % 100 == 5 ? "t" : "u"))
            .toArray(Example[]::new));
    send(
        new RunRequested(
            "d", origin(Source.API), "some", new RunRequest(List.of(), List.of("t"), "Tagged")));
    publish(Source.API, false, row("r01005", "untagged now"));
    driver.advanceWallClockTime(Duration.ofSeconds(1));

    assertThat(tasks().stream().filter(task -> task.run().equals("some")))
        .hasSize(11)
        .allMatch(task -> task.example().tags().contains("t"));
    assertThat(read(Topic.SCORES, RunStarted.class))
        .map(RunStarted::run)
        .filteredOn(run -> run.id().equals("some"))
        .extracting(Run::scope, Run::rows)
        .containsExactly(tuple(Run.Scope.ROWS, 11L));
  }

  @Test
  void runOfIdsScoresThoseRowsOrNoneIfOneIsUnknown() {
    publish(Source.GIT, true, row("a", "one"), row("b", "two"));
    send(
        new RunRequested(
            "d", origin(Source.API), "known", new RunRequest(List.of("b"), List.of(), null)));
    send(
        new RunRequested(
            "d", origin(Source.API), "typo", new RunRequest(List.of("b", "c"), List.of(), null)));

    assertThat(tasks())
        .filteredOn(task -> !task.run().equals("run-1"))
        .map(task -> task.run() + " " + task.example().id())
        .containsExactly("known b");
    assertThat(read(Topic.SCORES, RunStarted.class))
        .map(started -> started.run().rows() + " " + started.run().warnings())
        .containsExactly("2 []", "1 []", "0 [Dataset d has no row \"c\".]");
  }

  @Test
  void laterOfTwoEditsIsRefusedWithItsTextAndTheRowKeepsItsOwner() {
    Example seen = row("a", "one");
    publish(Source.SLACK, false, seen);
    for (String note : List.of("Ada's", "Ben's")) {
      RowEdit edit = new RowEdit(note, null, null, null, List.of()).madeOn(seen);
      send(new Change.RowEdited("d", origin(Source.API), new Change.Batch(note, false), "a", edit));
    }

    assertThat(read(Topic.EXAMPLES, RowSynced.class))
        .map(
            row ->
                row.origin().source()
                    + " "
                    + row.example().criteria().expectedBehavior().orElseThrow())
        .containsExactly("SLACK one", "SLACK Ada's");
    assertThat(read(Topic.STATUS, ProblemRaised.class))
        .singleElement()
        .satisfies(problem -> assertThat(problem.message()).contains("Ben's"));
  }

  @Test
  void rowScoredBeforeItsBaselineWasChosenGetsItsExtraTries() {
    Example bug = row("a", "note");
    bug.metadata().put(Example.BUG_REFERENCE, "https://example.com/9");
    publish(Source.FILES, true, bug, row("b", "note"));
    for (Task task : tasks()) {
      Example row = task.example();
      send(
          new Baseline.BaselineRow(
              "d", "good", row.id(), row.fingerprint(), new Counts(2, 0, 0, 0), null));
      RunEvent.RowScored failed =
          new RunEvent.RowScored(
              "d",
              task.run(),
              task.position(),
              1,
              new RowResults(
                  row.id(),
                  row.fingerprint(),
                  Facets.of(row),
                  List.of(Result.scored(0, 1, "", "local", "")),
                  null),
              false,
              null,
              null,
              null);
      driver
          .createInputTopic(
              CLUSTER.name(Topic.RESULTS), new ByteArraySerializer(), new ByteArraySerializer())
          .pipeInput(Events.key(failed), Events.value(failed));
    }
    send(new Baseline.BaselineChosen("d", origin(Source.API), "good"));
    publish(Source.FILES, false);
    assertThat(tasks())
        .singleElement()
        .extracting(task -> task.example().id(), Task::baseline)
        .containsExactly("a", new Counts(2, 0, 0, 0));
  }
}
