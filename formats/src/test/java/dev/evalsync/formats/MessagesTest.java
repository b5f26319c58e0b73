package dev.evalsync.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a person is told about a row that can't be read. */
class MessagesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"ask\":\"Q\"}",
        "{\"input\":\" \"}",
        "{\"question\":\"Q\",\"prompt\":\"P\"}",
        "[{\"id\":1,\"input\":\"Q\"},{\"id\":1,\"input\":\"R\"}]",
        "[{\"input\":\"Q\",\"ideal\":\"A\",\"answer\":\"B\"},{\"input\":\"R\",\"answer\":\"C\"}]"
      })
  void onlyThoseWhoHaveTheFlagAreToldOfIt(String rows) {
    assertThatThrownBy(() -> TestData.read("a.json", rows)).hasMessageContaining("--field");
    assertThatThrownBy(() -> new DatasetReader(Fields.NONE).readRequest(rows.getBytes(UTF_8)))
        .hasMessageContaining("under the key")
        .hasMessageNotContaining("--field");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{\"input\":\"Q\",\"n\":NaN} | Write null",
        "{\"input\":\"Q\",\"n\":-Infinity} | Write null",
        "{\"input\":\"Q\",} | comma",
        "[{\"input\":\"Q\"},] | comma",
        "// ours | no comments",
        "```json | code fence",
        "{\"input\":'Q'} | double quotes"
      })
  void usualSlipsInJsonAreNamed(String text, String advice) {
    assertThatThrownBy(() -> TestData.read("a.json", text)).hasMessageContaining(advice);
  }

  @Test
  void misspeltColumnIsNamed() {
    assertThatThrownBy(() -> TestData.read("a.csv", "question,notes\nQ,N\n", "input=qestion"))
        .hasMessageContaining("no column \"qestion\"");
  }

  @Test
  void faultsFarIntoALargeYamlFileComeInOrder() {
    String rows =
        IntStream.range(0, 10_000)
            .mapToObj(i -> "- input: Question " + i + "\n")
            .collect(Collectors.joining());

    assertThat(TestData.read("a.yml", rows).examples())
        .extracting(row -> row.inputs().path("input").asText())
        .isEqualTo(rows.replace("- input: ", "").lines().toList());
    assertThatThrownBy(() -> TestData.read("a.yml", rows + "- input: ''\n- input: a\n- input: @\n"))
        .message()
        .containsSubsequence(
            "a.yml:10001: The row has no input", "a.yml:10003:10: This is not valid YAML");
  }
}
