package dev.evalsync.formats.logs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.Masker;
import dev.evalsync.formats.TestData;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import org.junit.jupiter.api.Test;

class LogImportTest {
  private static final DatasetFile LOG =
      DatasetFile.of(
          "app.log",
          """
          {"requestId":"r1","prompt":"I am ann@example.com","response":"Hi"}
          {"requestId":"r2","prompt":"I am bob@example.org","response":"Hi","human_label":"Hello","user":{"plan":"pro"}}
          {"level":"info","msg":"started"}
          {"requestId":"r3","prompt":"Open?","response":"No"}
          {"requestId":"r3","prompt":"Closed?","label":"bad"}
          """
              .getBytes(UTF_8));

  @Test
  void keepsTheLabelledOneOfEqualInputsAndNeverTheReply() {
    LogImport.Result result =
        new LogImport(Fields.NONE, List.of("user.plan"), false, true).read(LOG, List.of());
    assertThat(result.rows())
        .extracting(row -> Json.write(row.toJson()).replace('"', '\''))
        .containsExactly(
            "{'id':'r2','inputs':{'input':'I am"
                + " [EMAIL]'},'outputs':{'expected':'Hello'},'metadata':{'user.plan':'pro','original_run':'r2'},'tags':[]}",
            "{'id':'r3','inputs':{'input':'Open?'},'outputs':{},'metadata':{'original_run':'r3'},'tags':[]}",
            "{'id':'r3-2','inputs':{'input':'Closed?'},'outputs':{},'metadata':{'label':'bad','original_run':'r3'},'tags':[]}");
    assertThat(
            List.of(
                result.entries(),
                result.duplicates(),
                result.withoutInput(),
                result.masked().get(Masker.Kind.EMAIL)))
        .containsExactly(5, 1, 1, 1);
  }

  @Test
  void leavesOutTheUnlabelledAndTheKnown() {
    LogImport.Result result =
        new LogImport(Fields.NONE, List.of(), true, true)
            .read(LOG, List.of(Example.of("old", "Closed?")));
    assertThat(result.rows()).extracting(Example::id).containsExactly("r2");
  }

  @Test
  void followsPathsAndRefusesAWrongOne() {
    DatasetFile log =
        DatasetFile.of(
            "a.jsonl", "{\"req\":{\"turns\":[{\"text\":\"a\"},{\"text\":\"b\"}]}}".getBytes(UTF_8));
    assertThat(
            new LogImport(TestData.fields("input=req.turns[-1].text"), List.of(), false, true)
                .read(log, List.of())
                .rows())
        .singleElement()
        .extracting(row -> row.inputs().get("input").asText())
        .isEqualTo("b");
    assertThatThrownBy(
            () ->
                new LogImport(TestData.fields("input=req.text"), List.of(), false, true)
                    .read(log, List.of()))
        .hasMessageContaining("No entry has \"req.text\"");
  }
}
