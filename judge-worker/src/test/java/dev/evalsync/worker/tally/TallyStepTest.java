package dev.evalsync.worker.tally;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.events.Baseline.BaselineChosen;
import dev.evalsync.schemas.events.Baseline.BaselineRow;
import dev.evalsync.schemas.events.Event;
import dev.evalsync.schemas.events.Events;
import dev.evalsync.schemas.events.RowEvent.RowRemoved;
import dev.evalsync.schemas.events.RunEvent;
import dev.evalsync.schemas.events.RunEvent.RowScored;
import dev.evalsync.schemas.events.RunEvent.RunFinished;
import dev.evalsync.schemas.events.RunEvent.RunStarted;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.runs.Counts;
import dev.evalsync.schemas.runs.Facets;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.RowResults;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.Stop;
import dev.evalsync.topics.Cluster;
import dev.evalsync.topics.DeadLetters;
import dev.evalsync.topics.Topic;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.TopologyTestDriver;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TallyStepTest {
  private static final Cluster CLUSTER = new Cluster("unused", "t.", "1", Map.of());
  private static final Origin ORIGIN = new Origin(Source.GIT, "c", null, Instant.EPOCH);

  private TopologyTestDriver driver;
  private String scoring = "first judge";
  private final List<Event> seen = new ArrayList<>();

  @BeforeEach
  void start(@TempDir Path state) {
    Properties settings = new Properties();
    settings.put(StreamsConfig.STATE_DIR_CONFIG, state.toString());
    Clock clock = Clock.systemUTC();
    driver =
        new TopologyTestDriver(
            TallyStep.topology(
                CLUSTER,
                name -> Gate.DEFAULT,
                clock,
                new DeadLetters(new SimpleMeterRegistry(), clock)),
            settings);
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  @Test
  void keepsOnlyTheFirstResultOfTask() {
    started("r", Run.Scope.FULL, 2);
    scored("r", 1, "a", 1);
    scored("r", 1, "a", 0);
    assertThat(seen(RunFinished.class)).isEmpty();
    scored("r", 1, "b", 1);
    scored("r", 1, "b", 0);

    assertThat(seen(RowScored.class)).hasSize(2);
    assertThat(seen(RunFinished.class))
        .extracting(RunFinished::results)
        .containsExactly(new Counts(2, 0, 0, 0));
  }

  @Test
  void closesRunWhoseResultsCameBeforeItsStart() {
    scored("r", 1, "a", 0);
    started("r", Run.Scope.ROWS, 1);
    assertThat(seen(RunFinished.class))
        .extracting(RunFinished::results)
        .containsExactly(new Counts(0, 1, 0, 0));
  }

  @Test
  void revisionWaitsForEarlierRunsAndIsGatedOnEveryRow() {
    started("full", Run.Scope.FULL, 3);
    scored("edit", 5, "a", 1);
    send(new RowRemoved("d", ORIGIN, 2, 6, "c"));
    started("edit", Run.Scope.REVISION, 1);
    assertThat(seen(RunFinished.class)).isEmpty();

    scored("full", 4, "a", 0);
    scored("full", 4, "b", 0);
    scored("full", 4, "c", 0);

    assertThat(seen(RowScored.class))
        .extracting(RowScored::superseded)
        .containsExactly(false, true, false, true);
    assertThat(seen(RunFinished.class))
        .extracting(finished -> finished.verdict().results())
        .containsExactly(new Counts(0, 3, 0, 0), new Counts(1, 1, 0, 0));
  }

  @Test
  void halfOfANewBaselineDoesNotReplaceTheOldOne() {
    List<String> ids = List.of("a", "b", "c", "d", "e", "f", "g", "h");
    started("bad", Run.Scope.FULL, ids.size());
    ids.forEach(id -> scored("bad", 1, id, 0));
    ids.forEach(id -> send(new BaselineRow("d", "good", id, "f", Counts.of(Outcome.PASSED), null)));
    send(new BaselineChosen("d", ORIGIN, "good"));
    ids.forEach(id -> send(new BaselineRow("d", "bad", id, "f", Counts.of(Outcome.FAILED), null)));
    started("during", Run.Scope.REVISION, 0);
    send(new BaselineChosen("d", ORIGIN, "bad"));
    started("after", Run.Scope.REVISION, 0);
    assertThat(seen(RunFinished.class))
        .extracting(finished -> finished.baseline() + " " + finished.verdict().label())
        .containsExactly("null pass", "good fail", "bad pass");
  }

  @Test
  void twoChoicesAtOnceLeaveAWholeBaseline() {
    started("bad", Run.Scope.FULL, 1);
    scored("bad", 1, "a", 0);
    BaselineRow good = new BaselineRow("d", "good", "a", "f", Counts.of(Outcome.PASSED), null);
    send(good);
    send(new BaselineChosen("d", ORIGIN, "good"));
    send(good);
    send(new BaselineRow("d", "bad", "a", "f", Counts.of(Outcome.FAILED), null));
    send(new BaselineChosen("d", ORIGIN, "bad"));
    send(new BaselineChosen("d", ORIGIN, "good"));
    started("after", Run.Scope.REVISION, 0);
    assertThat(seen(RunFinished.class).get(1).verdict().regressions()).containsExactly("a");
  }

  @Test
  void runWhoseResultsHaveTwoFingerprintsOfSettingsSaysSo() {
    started("spanning", Run.Scope.FULL, 2);
    started("after", Run.Scope.FULL, 2);
    scored("spanning", 1, "a", 1);
    scoring = "the same name, with another prompt";
    scored("spanning", 1, "b", 1);
    scored("after", 2, "a", 1);
    scored("after", 2, "b", 1);

    assertThat(seen(RunFinished.class)).extracting(RunFinished::mixed).containsExactly(true, false);
  }

  @Test
  void emptyRunFailsItsGate() {
    started("r", Run.Scope.FULL, 0);
    assertThat(seen(RunFinished.class))
        .extracting(finished -> finished.verdict().label())
        .containsExactly("fail");
  }

  @Test
  void revisionWaitsForARequestedRunAndIsNotCreditedWithALaterCommit() {
    started("first", Run.Scope.FULL, 1);
    scored("first", 1, "a", 1);
    send(
        new RunStarted(
            "d",
            new Run(
                "asked",
                "d",
                Run.Scope.FULL,
                new Origin(Source.API, null, null, Instant.EPOCH),
                1,
                1)));
    send(new RunStarted("d", new Run("push", "d", Run.Scope.REVISION, ORIGIN, 0, 1), 3L));
    scored("fix", 4, "a", 1);
    scored("fix", 5, "new", 1);
    send(new RunStarted("d", new Run("fix", "d", Run.Scope.REVISION, ORIGIN, 2, 1), 6L));
    assertThat(seen(RunFinished.class)).hasSize(1);

    scored("asked", 2, "a", 0);
    assertThat(seen(RunFinished.class))
        .extracting(
            finished ->
                finished.run().id()
                    + " "
                    + finished.verdict().results().passed()
                    + "/"
                    + finished.verdict().results().total())
        .containsExactly("first 1/1", "asked 0/1", "push 0/1", "fix 2/2");
  }

  @Test
  void rowThatNoCommitHoldsCountsOnceItHasPassed() {
    send(new RunEvent.RowHeld("d", "incident", false));
    started("first", Run.Scope.FULL, 1);
    scored("first", 1, "a", 1);
    for (int turn = 0; turn < 3; turn++) {
      scored("rows" + turn, 2 + turn, "incident", turn == 1 ? 1 : 0);
      started("push" + turn, Run.Scope.REVISION, 0);
    }
    assertThat(
            seen(RunFinished.class).stream().skip(1).map(finished -> finished.verdict().results()))
        .containsExactly(new Counts(1, 0, 0, 0), new Counts(2, 0, 0, 0), new Counts(1, 1, 0, 0));
  }

  private void started(String run, Run.Scope scope, int rows) {
    send(new RunStarted("d", new Run(run, "d", scope, ORIGIN, rows, 1)));
  }

  private void scored(String run, long position, String id, double score) {
    Example row = new Example(id, Json.object(), Json.object(), Json.object(), List.of());
    send(
        new RowScored(
            "d",
            run,
            position,
            1,
            new RowResults(
                id,
                "f",
                Facets.of(row),
                List.of(Result.scored(score, 0.5, "why", "local", "answer")),
                null),
            false,
            null,
            null,
            scoring));
  }

  private void send(Event event) {
    driver
        .createInputTopic(
            CLUSTER.name(Topic.SCORES), new ByteArraySerializer(), new ByteArraySerializer())
        .pipeInput(Events.key(event), Events.value(event));
  }

  private <E> List<E> seen(Class<E> kind) {
    driver
        .createOutputTopic(
            CLUSTER.name(Topic.RESULTS), new ByteArrayDeserializer(), new ByteArrayDeserializer())
        .readValuesToList()
        .forEach(value -> seen.add(RecordJson.restore(value, Event.class)));
    return seen.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  @Test
  void noRevisionPassesOnResultsThatACancelledRunWasToReplace() {
    started("first", Run.Scope.FULL, 1);
    scored("first", 1, "a", 1);
    RowResults passed = seen(RowScored.class).get(0).row();
    started("new-prompt", Run.Scope.FULL, 1);
    started("readme", Run.Scope.REVISION, 0);
    Result cancelled = Result.errored(Stop.CANCELLED, "Cancelled.", "local", null);
    RowResults unscored =
        new RowResults("a", passed.fingerprint(), passed.labels(), List.of(cancelled), null);
    send(new RowScored("d", "new-prompt", 2, 1, unscored, false, null, null, null));

    assertThat(seen(RowScored.class))
        .extracting(RowScored::superseded)
        .containsExactly(false, true);
    assertThat(seen(RunFinished.class))
        .extracting(finished -> finished.verdict().label() + " " + finished.cancelled())
        .containsExactly("pass false", "fail true", "fail false");
  }
}
