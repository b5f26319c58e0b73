package dev.evalsync.ingest.hosted;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.ingest.reply.Alert;
import dev.evalsync.schemas.events.RowEvent;
import dev.evalsync.schemas.events.StatusEvent;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.Origin;
import dev.evalsync.schemas.rows.Source;
import dev.evalsync.schemas.rows.SyncState;
import dev.evalsync.sync.SyncRule;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class HostedPublisherTest extends VendorTest {
  private static final String ONE =
      "{\"id\":\"one\",\"input\":\"Where?\",\"notes\":\"In Ontario\"}\n";
  private static final String TWO =
      "{\"id\":\"two\",\"input\":\"Why?\",\"expected\":\"Cost\",\"notes\":\"Be brief\"}\n";

  private static List<Example> synced(String lines) {
    return new DatasetReader(Fields.NONE)
        .readRequest(lines.getBytes(UTF_8)).examples().stream()
            .map(row -> SyncRule.DEFAULT.apply(row).example())
            .toList();
  }

  private HostedPublisher publisher(String destination, boolean overwrite) {
    return new HostedPublisher(
        hosted.open(destination),
        new Owner("rows", "/rows"),
        overwrite ? Set.of(HostedPublisher.Leave.OVERWRITE) : Set.of());
  }

  private PublishReport report(String rows, boolean dryRun) {
    return publisher("research", false).publish(synced(rows), dryRun);
  }

  private String publish(String rows) {
    return text(report(rows, false));
  }

  private String overwrite(String rows) {
    return text(publisher("research", true).publish(synced(rows), false));
  }

  private static String text(PublishReport report) {
    return String.join("\n", report.summary());
  }

  private static List<JsonNode> withoutSplits(List<Example> rows) {
    List<JsonNode> all = rows.stream().map(row -> Api.json(Json.write(row.toJson()))).toList();
    all.forEach(row -> row.withObjectProperty("metadata").remove("dataset_split"));
    return all;
  }

  private String itemId(int nth) {
    return service.items("research").get(nth).get("id").asText();
  }

  @Test
  void rowsReadBackAsTheyWereAndARepeatWritesNothing() {
    String rows =
        TestFiles.read(TestFiles.SAMPLE)
            + """
            {"id":"a/b ü?","input":"42","expected":"42","tags":["x"],"metadata":{"n":1.50}}
            {"id":"object","inputs":{"a":[1]},"outputs":{"answer":"A"}}
            {"id":"both","inputs":{"q":"Q"},"outputs":{"notes":["N","M"]},"metadata":{"notes":"other"}}
            """;
    assertThat(text(report(rows, true))).contains("Would publish", "52 created");
    assertThat(service.writes()).isZero();

    assertThat(publish(rows)).contains("52 created");
    assertThat(withoutSplits(hosted.read())).containsExactlyElementsOf(withoutSplits(synced(rows)));
    assertThat(hosted.read()).allMatch(row -> row.wouldSkip().isEmpty());

    long writes = service.writes();
    assertThat(report(rows, false).toJson().get("unchanged").asInt()).isEqualTo(52);
    assertThat(service.writes()).isEqualTo(writes);
  }

  @Test
  void aValueThatTheServerChangesIsNoEdit() {
    String row =
        "{\"id\":\"bell\",\"input\":\"Ring \\u0007\",\"metadata\":{\"dataset_split\":\"test\"}}";
    publish(row);

    assertThat(publish(row)).contains("1 unchanged");
    assertThat(service.item(itemId(0)).at("/metadata/dataset_split").toString()).contains("test");
  }

  @Test
  void updatesRemovesAndRestoresOnlyItsOwnRows() {
    String foreign = service.add("research", "Theirs", "Their note", "{}");
    publish(ONE + TWO);
    service.setMetadata(itemId(1), "owner", "kim");

    assertThat(publish(ONE.replace("Ontario", "Quebec")))
        .contains("0 created, 1 updated, 1 removed");
    assertThat(service.items("research")).hasSize(2).contains(service.item(foreign));
    assertThat(service.item(itemId(1)).toString())
        .contains("Quebec", "kim")
        .doesNotContain("Ontario");

    String back = TWO.replace(",\"expected\":\"Cost\"", "");
    assertThat(publish(ONE + back)).contains("1 created, 1 updated");
    assertThat(publish(ONE + back)).contains("2 unchanged");
    assertThat(service.items("research")).hasSize(3);
    assertThat(service.item(itemId(2)).toString()).doesNotContain("Cost");
  }

  @Test
  void leavesARowThatWasEditedThere() {
    publish(ONE + TWO);
    service.editNote(itemId(0), "Edited there");
    service.editNote(itemId(1), "Edited too");

    PublishReport again = report(ONE, false);
    assertThat(again.refusedAny()).isTrue();
    assertThat(text(again)).contains("Not published: one", "Not published: two", "--overwrite");
    assertThat(service.items("research").toString()).contains("Edited there", "Edited too");

    assertThat(overwrite(ONE)).contains("1 updated, 1 removed");
  }

  @Test
  void anExportGoesBackWithoutDuplicates() {
    service.addMany("research", 2);
    hosted.sync();
    String rows =
        hosted.read().stream()
            .map(row -> Json.write(row.toJson()) + "\n")
            .collect(Collectors.joining());

    assertThat(publish(rows)).contains("2 unchanged");
    assertThat(overwrite(rows.replace("Note 1", "Changed"))).contains("0 created, 1 updated");
    assertThat(service.items("research")).hasSize(2);
  }

  @Test
  void oneFileGoesToTwoDatasets() {
    publish(ONE);
    assertThat(publisher("team/other set", false).publish(synced(ONE), false).refusedAny())
        .isFalse();

    assertThat(service.items("research")).hasSize(1);
    assertThat(service.items("team/other set")).hasSize(1);
  }

  @Test
  void anItemThatAPersonArchivedIsLeftAndReported() {
    assumeTrue(vendor.equals("langfuse"));
    publish(ONE + TWO);
    String corrected = itemId(0);
    service.editNote(corrected, "Corrected");
    service.delete(itemId(1));
    service.delete(corrected);

    for (boolean dryRun : List.of(true, false)) {
      assertThat(text(report(ONE + TWO, dryRun)))
          .contains("one: It was archived", "two: It was archived");
    }
    assertThat(service.items("research")).isEmpty();
    assertThat(service.item(corrected).toString()).contains("Corrected");
    assertThat(overwrite(ONE + TWO)).contains("2 created");
  }

  @Test
  void rowsOfRelease1AreOursOnlyIfOneOfThemIs() {
    publish(ONE + TWO);
    service
        .items("research")
        .forEach(item -> item.withObject("/metadata/evalsync").remove("source"));

    assertThat(publish(ONE.replace("Where?", "Another team's question")))
        .contains("Not published: one", "--take-over", "Not removed: 1 row");
    assertThat(publish(ONE.replace("Ontario", "Quebec"))).contains("1 updated, 1 removed");
    assertThat(service.item(itemId(0)).at("/metadata/evalsync/source").asText()).isEqualTo("/rows");
  }

  @Test
  void theServiceRemovesManyRowsOnlyOnceThatIsConfirmed() {
    Origin push = new Origin(Source.GIT, "abc", null, Instant.EPOCH);
    Map<String, String> problems = new HashMap<>();
    List<RowEvent> log = new ArrayList<>();
    Supplier<PublishOnChange> start =
        () -> {
          AtomicInteger read = new AtomicInteger();
          return new PublishOnChange(
              hosted.open("research"),
              new Owner("rows", "/rows"),
              each -> log.subList(read.getAndSet(log.size()), log.size()).forEach(each),
              about ->
                  new Alert(
                      event -> {
                        problems.put(
                            about,
                            event instanceof StatusEvent.ProblemRaised raised
                                ? raised.message()
                                : "");
                        return CompletableFuture.completedFuture(null);
                      },
                      Clock.systemUTC(),
                      "rows",
                      about));
        };
    List<Example> rows =
        synced(
            IntStream.range(0, 5)
                .mapToObj(n -> ONE.replace("one", "r" + n))
                .collect(Collectors.joining()));
    rows.forEach(row -> log.add(new RowEvent.RowSynced("rows", push, 1, row, SyncState.IN_SYNC)));
    rows.forEach(row -> log.add(new RowEvent.RowRemoved("rows", push, 2, 9, row.id())));
    log.add(new RowEvent.RowSynced("rows", push, 3, rows.get(0), SyncState.IN_SYNC));
    log.forEach(start.get()::handle);

    assertThat(service.items("research")).hasSize(5);
    assertThat(problems.get("removals/" + research)).contains("4 rows", "confirm-removals");

    log.add(new RowEvent.RemovalsConfirmed("rows", push));
    start.get().handle(log.get(log.size() - 1));

    assertThat(service.items("research")).singleElement().asString().contains("r0");
    assertThat(problems.get("removals/" + research)).isEmpty();

    // After a restore, the removal of a row that has come back is read again.
    start.get().handle(log.get(rows.size()));
    assertThat(service.items("research")).singleElement().asString().contains("r0");
  }
}
