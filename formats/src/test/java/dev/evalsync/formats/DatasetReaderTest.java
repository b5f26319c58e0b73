package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import org.junit.jupiter.api.Test;

class DatasetReaderTest {
  private static Dataset read(String name, String text) {
    return new DatasetReader(Fields.NONE).read(List.of(DatasetFile.of(name, text.getBytes(UTF_8))));
  }

  @Test
  void makesTheCanonicalRow() {
    Dataset dataset =
        read(
            "a.jsonl",
            """
            {"id":12,"input":"Open?","expected":"Yes","notes":"n","rubric":"r","difficulty":"easy","tags":["t"]}
            """);
    assertThat(Json.write(dataset.examples().get(0).toJson()))
        .isEqualTo(
            """
            {"id":"12","inputs":{"input":"Open?"},"outputs":{"expected":"Yes","notes":"n"},\
            "metadata":{"evaluation_criteria":"r","difficulty":"easy"},"tags":["t"]}\
            """);
  }

  @Test
  void yamlKeepsWordsDatesAndDigits() {
    Example row =
        read(
                "a.yaml",
                """
                - id: 0042
                  inputs: {member: false, country: NO, price: 1.10}
                  notes: 2031-03-01
                """)
            .examples()
            .get(0);
    assertThat(row.id()).isEqualTo("0042");
    assertThat(Json.write(row.inputs()))
        .isEqualTo("{\"member\":false,\"country\":\"NO\",\"price\":1.10}");
    assertThat(row.note()).contains("2031-03-01");
  }

  @Test
  void rowWithoutIdKeepsItsNameWhenItsNoteChanges() {
    String id = read("a.jsonl", "{\"input\":\"q\",\"notes\":\"one\"}").examples().get(0).id();
    Dataset twice = read("a.jsonl", "{\"input\":\"q\",\"notes\":\"two\"}\n{\"input\":\"q\"}");
    assertThat(twice.examples()).extracting(Example::id).containsExactly(id, id + "-2");
    assertThat(twice.warnings()).hasSize(1);
  }

  @Test
  void duplicateIdNamesBothLines() {
    assertThatThrownBy(
            () -> read("a.jsonl", "{\"id\":12,\"input\":\"a\"}\n{\"id\":\"12\",\"input\":\"b\"}"))
        .hasMessageContainingAll("a.jsonl:2", "a.jsonl:1");
  }

  @Test
  void brokenLineIsNamed() {
    assertThatThrownBy(() -> read("a.jsonl", "{\"input\":\"a\"}\n{\"input\" \"b\"}\n"))
        .hasMessageStartingWith("a.jsonl:2:10");
  }
}
