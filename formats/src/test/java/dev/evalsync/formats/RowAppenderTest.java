package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class RowAppenderTest {
  private static final Example ROW =
      Example.of("slack-C1-1.5", "Is it \"open\",\non Sundays: yes?")
          .withNote("Says no; cites the sign")
          .withMetadata("expected_behavior", "Says no; cites the sign")
          .withMetadata("bug_reference", "https://example.com/t/9#a")
          .withMetadata("reported_by", "U1")
          .withTags("slack", "hours");

  static Stream<Arguments> files() {
    return Stream.of(
        Arguments.of("a.jsonl", ""),
        Arguments.of("a.jsonl", "{\"id\":\"a\",\"input\":\"q\"}"),
        Arguments.of("a.jsonl", "{\"input\":\"q\"}\r\n{\"input\":\"r\"}\r\n"),
        Arguments.of("a.json", "[]\n"),
        Arguments.of("a.json", "[\n  {\n    \"input\": \"q\"\n  }\n]\n"),
        Arguments.of("a.json", "{\"examples\": [{\"input\": \"q\"}], \"owners\": [\"ada\"]}"),
        Arguments.of("a.yaml", "# ours\n- id: a\n  input: |\n    q\n"),
        Arguments.of("a.yaml", "name: d\nexamples:\n  - id: a\n    input: q\nowner: ada\n"),
        Arguments.of("a.yaml", "[{id: a, input: q}]"),
        Arguments.of("a.csv", "question,comment,team\nWhere?,Ontario,x\n"),
        Arguments.of("a.csv", "\uFEFFid;input;notes\r\na;q;n"),
        Arguments.of("a.csv", "id,inputs.input,outputs.notes,tags\na,q,n,\n"),
        Arguments.of("a.csv", "id,inputs,outputs,metadata\na,\"{\"\"q\"\":1}\",{},{}\n"),
        Arguments.of("a.tsv", "id\tinput\na\tq\n"));
  }

  @ParameterizedTest
  @MethodSource("files")
  void rowIsAddedThenReplacedAndTheOthersStay(String name, String text) {
    Fields fields = text.contains("comment") ? new Fields(Map.of("notes", "comment")) : Fields.NONE;
    DatasetReader reader = new DatasetReader(fields);
    DatasetFile file = DatasetFile.of(name, text.getBytes(UTF_8));
    List<Example> before = reader.read(List.of(file)).examples();

    DatasetFile added = DatasetFile.of(name, new RowAppender(fields).append(file, List.of(ROW)));
    List<Example> after = reader.read(List.of(added)).examples();
    Example read = after.get(before.size());
    assertThat(after.subList(0, after.size() - 1)).isEqualTo(before);
    assertThat(read.id()).isEqualTo(ROW.id());
    assertThat(read.fingerprint()).isEqualTo(ROW.fingerprint());
    assertThat(read.outputs()).isEqualTo(ROW.outputs());
    assertThat(read.tags()).isEqualTo(ROW.tags());
    assertThat(read.metadata().properties()).containsAll(ROW.metadata().properties());

    byte[] replaced = new RowAppender(fields).replace(added, read, ROW.withNote("Sharper"));
    assertThat(reader.read(List.of(DatasetFile.of(name, replaced))).examples())
        .hasSameSizeAs(after)
        .last()
        .extracting(Example::note)
        .isEqualTo(Optional.of("Sharper"));
  }

  @Test
  void tableThatGainsColumnsStaysARectangle() {
    RowAppender writer = new RowAppender(Fields.NONE);
    Example noted = Example.of("c", "s").withNote("n");
    byte[] added =
        writer.append(
            DatasetFile.of("a.csv", "id,input\na,q".getBytes(UTF_8)),
            List.of(Example.of("b", "r"), noted));
    byte[] replaced =
        writer.replace(DatasetFile.of("a.csv", added), noted, noted.withExpected("e"));

    assertThat(added).asString(UTF_8).isEqualTo("id,input,notes\na,q,\nb,r,\nc,s,n\n");
    assertThat(replaced)
        .asString(UTF_8)
        .isEqualTo("id,input,notes,expected\na,q,,\nb,r,,\nc,s,n,e\n");
  }

  @Test
  void yamlRowJoinsTheListAndKeepsComments() {
    String text = "examples: # ours\n  - {id: a, input: q}\nowner: ada\n";
    byte[] after =
        new RowAppender(Fields.NONE)
            .append(DatasetFile.of("a.yml", text.getBytes(UTF_8)), List.of(Example.of("b", "no")));
    assertThat(new String(after, UTF_8))
        .isEqualTo(
            """
            examples: # ours
              - {id: a, input: q}
              - id: b
                inputs:
                  input: "no"
                outputs: {}
                metadata: {}
                tags: []
            owner: ada
            """);
  }

  @ParameterizedTest
  @CsvSource({
    "a.md, Where?, q, holds only one row",
    "a.csv, 'id,input', =1+1, formula",
    "a.json, '{\"examples\":[]}', q, would not read back",
    "a.jsonl, '{\"id\":\"b\",\"input\":\"q\"}', q, would not read back"
  })
  void whatAFileCannotHoldIsRefused(String name, String text, String input, String why) {
    DatasetFile file = DatasetFile.of(name, text.getBytes(UTF_8));
    assertThatThrownBy(
            () -> new RowAppender(Fields.NONE).append(file, List.of(Example.of("b", input))))
        .isInstanceOf(InvalidDatasetException.class)
        .hasMessageContaining(why);
  }
}
