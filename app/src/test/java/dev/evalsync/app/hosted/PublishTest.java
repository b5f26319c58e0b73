package dev.evalsync.app.hosted;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.TestFiles;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PublishTest extends VendorTest {
  private static final String ONE =
      "{\"id\":\"one\",\"input\":\"Where?\",\"notes\":\"In Ontario\"}\n";
  private static final String TWO =
      "{\"id\":\"two\",\"input\":\"Why?\",\"expected\":\"Cost\",\"notes\":\"Be brief\"}\n";

  private Cli publish(String rows, Object... more) {
    TestFiles.write(folder.resolve("rows.jsonl"), rows);
    return run(
        Stream.concat(Stream.of("sync", "rows.jsonl", "--publish", research), Stream.of(more))
            .toArray());
  }

  private List<JsonNode> exported(String path) {
    return succeed("export", path, "--no-sync")
        .out()
        .lines()
        .map(Api::json)
        .peek(row -> row.withObjectProperty("metadata").remove("dataset_split"))
        .toList();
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
    assertThat(publish(rows, "--dry-run").err()).contains("Would publish", "52 created");
    assertThat(service.writes()).isZero();

    assertThat(publish(rows).out()).contains("52 created");
    assertThat(exported(research)).containsExactlyElementsOf(exported("rows.jsonl"));
    assertThat(run("check", research, "--format", "json").json().get("would_skip").asInt())
        .isZero();

    long writes = service.writes();
    assertThat(publish(rows, "--format", "json").json().at("/published/unchanged").asInt())
        .isEqualTo(52);
    assertThat(service.writes()).isEqualTo(writes);
  }

  @Test
  void aValueThatTheServerChangesIsNoEdit() {
    String row =
        "{\"id\":\"bell\",\"input\":\"Ring \\u0007\",\"metadata\":{\"dataset_split\":\"test\"}}";
    publish(row);

    assertThat(publish(row).out()).contains("1 unchanged");
    assertThat(service.item(itemId(0)).at("/metadata/dataset_split").toString()).contains("test");
  }

  @Test
  void updatesRemovesAndRestoresOnlyItsOwnRows() {
    String foreign = service.add("research", "Theirs", "Their note", "{}");
    publish(ONE + TWO);
    service.setMetadata(itemId(1), "owner", "kim");

    assertThat(publish(ONE.replace("Ontario", "Quebec")).out())
        .contains("0 created, 1 updated, 1 removed");
    assertThat(service.items("research")).hasSize(2).contains(service.item(foreign));
    assertThat(service.item(itemId(1)).toString())
        .contains("Quebec", "kim")
        .doesNotContain("Ontario");

    String back = TWO.replace(",\"expected\":\"Cost\"", "");
    assertThat(publish(ONE + back).out()).contains("1 created, 1 updated");
    assertThat(publish(ONE + back).out()).contains("2 unchanged");
    assertThat(service.items("research")).hasSize(3);
    assertThat(service.item(itemId(2)).toString()).doesNotContain("Cost");
  }

  @Test
  void leavesARowThatWasEditedThere() {
    publish(ONE + TWO);
    service.editNote(itemId(0), "Edited there");
    service.editNote(itemId(1), "Edited too");

    Cli again = publish(ONE);
    assertThat(again.exit()).isEqualTo(1);
    assertThat(again.out()).contains("Not published: one", "Not published: two", "--overwrite");
    assertThat(service.items("research").toString()).contains("Edited there", "Edited too");

    assertThat(publish(ONE, "--overwrite").out()).contains("1 updated, 1 removed");
  }

  @Test
  void anExportGoesBackWithoutDuplicates() {
    service.addMany("research", 2);
    succeed("sync", research);
    String rows = succeed("export", research).out();

    assertThat(publish(rows).out()).contains("2 unchanged");
    assertThat(publish(rows.replace("Note 1", "Changed"), "--overwrite").out())
        .contains("0 created, 1 updated");
    assertThat(service.items("research")).hasSize(2);
  }

  @Test
  void oneFileGoesToTwoDatasets() {
    publish(ONE);
    succeed("sync", "rows.jsonl", "--publish", vendor + ":team/other set");

    assertThat(service.items("research")).hasSize(1);
    assertThat(service.items("team/other set")).hasSize(1);
  }

  @Test
  void aWrongDestinationChangesNoFile() {
    TestFiles.write(folder.resolve("rows.jsonl"), ONE);

    assertThat(run("sync", "rows.jsonl", "--publish", "elsewhere:x").exit()).isEqualTo(2);
    assertThat(run("sync", research, "--publish", research).err()).contains("to itself");
    assertThat(TestFiles.read(folder.resolve("rows.jsonl"))).isEqualTo(ONE);
  }
}
