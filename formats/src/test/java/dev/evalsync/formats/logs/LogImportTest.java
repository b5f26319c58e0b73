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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          Write to o'neil+x@mail.example.co.uk.        | Write to [EMAIL].
          +1 (415) 555-0132, 415.555.0132, 020 7946 0958 | [PHONE], [PHONE], [PHONE]
          call me at 4155550132                        | call me at [PHONE]
          4111 1111 1111 1111 or 378282246310005.      | [CARD] or [CARD].
          key sk-made-up-key-0123456789abcdef          | key [API_KEY]
          Authorization: Bearer madeup0123456789abcdef | Authorization: Bearer [API_KEY]
          """)
  void masks(String text, String masked) {
    assertThat(new Masker().mask(text)).isEqualTo(masked);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "On 2031-03-01 at 12:30:45",
        "order 4111111111111112",
        "1766200000000",
        "$1,234,567.89",
        "10.0.0.12",
        "550e8400-e29b-41d4-a716-446655440000",
        "sk-learn-is-a-fine-library",
        "react@18.2.0",
        "ORS 90.394"
      })
  void leavesAlone(String text) {
    assertThat(new Masker().mask(text)).isEqualTo(text);
  }
}
