package dev.evalsync.formats;

import static dev.evalsync.formats.TestData.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PromptfooTest {
  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text);
  }

  private static List<String> inputs(Dataset dataset) {
    return dataset.examples().stream()
        .map(row -> Json.valuesText(row.inputs()).replace('\n', ' '))
        .toList();
  }

  @Test
  void defaultsReachEveryTestWhereverTheyStand() {
    Example row =
        read(
                "a.yaml",
                """
                tests:
                  - vars: {q: Q, want: Gdansk}
                    assert:
                      - {type: llm-rubric, value: "Answers {{q}}"}
                      - {type: llm-rubric, value: Is polite, threshold: 0.9}
                      - {type: contains, value: "{{ want }}"}
                      - $ref: '#/assertionTemplates/json'
                assertionTemplates: {json: {type: is-json}}
                defaultTest: {vars: {lang: en}, assert: [{type: latency, threshold: 500}]}
                """)
            .examples()
            .get(0);
    assertThat(Json.write(row.inputs())).isEqualTo("{\"lang\":\"en\",\"q\":\"Q\"}");
    assertThat(row.criteria().evaluationCriteria()).contains("Answers Q");
    assertThat(Json.write(row.metadata().path(Check.KEY)).replace('"', '\''))
        .isEqualTo(
            "[{'type':'llm_judge','value':'Is"
                + " polite','min_score':0.9},{'type':'contains','value':'Gdansk'},{'type':'json_schema'},{'type':'max_latency','value':'500ms'}]");
  }

  @Test
  void variableThatAPromptNamesIsSent() {
    String test =
        "tests: [{vars: {q: Q, city: Porto}, assert: [{type: contains, value: '{{city}}'}]}]\n";
    assertThat(inputs(read("a.yaml", test + "prompts: ['{{q}} in {{city}}']")))
        .containsExactly("Q Porto");
    assertThat(inputs(read("a.yaml", test + "prompts: ['{{q}}']"))).containsExactly("Q");
    assertThat(read("a.yaml", test).remarks().findings())
        .singleElement()
        .asString()
        .contains("doubtful-read", "city");
  }

  @Test
  void listIsARowForEachValueAndIsSyncedOnce() {
    String test = "- id: t\n  vars: {q: [P, Q], lang: [en, pl]}\n  notes: N\n";
    Dataset synced =
        read("a.yaml", TestData.edit("a.yaml", test.getBytes(UTF_8), TestData::copyNote));
    assertThat(inputs(synced)).containsExactly("P en", "P pl", "Q en", "Q pl");
    assertThat(synced.examples())
        .extracting(Example::id)
        .containsExactly("t-1", "t-2", "t-3", "t-4");
    assertThat(synced.examples()).allMatch(row -> row.criteria().hasProse());
  }

  @Test
  void fileIsReadOnlyWithinTheFolderOrRepository() throws IOException {
    write("repo/evals/docs/hours.txt", "Nine to five\n");
    write("repo/shared.txt", "Shared");
    write("repo/.env", "hidden");
    Files.createSymbolicLink(
        folder.resolve("repo/evals/link.txt"), write("outside.txt", "outside"));
    String tests =
        Stream.of("docs/hours.txt", "../shared.txt", "../../outside.txt", "link.txt", "../.env")
            .map(path -> "{\"vars\":{\"q\":\"file://" + path + "\"}}\n")
            .collect(Collectors.joining());
    Path file = write("repo/evals/a.jsonl", tests);

    assertThat(inputs(Dataset.load(file)))
        .filteredOn(text -> !text.startsWith("file://"))
        .containsExactly("Nine to five");
    Files.createDirectory(folder.resolve("repo/.git"));
    assertThat(inputs(Dataset.load(file)))
        .filteredOn(text -> !text.startsWith("file://"))
        .containsExactly("Nine to five", "Shared");
    assertThat(Dataset.load(file).examples())
        .filteredOn(row -> row.unaskable().isPresent())
        .hasSize(3);
    byte[] request =
        ("{\"vars\":{\"q\":\"file://" + folder.resolve("repo/shared.txt") + "\"}}").getBytes(UTF_8);
    assertThat(inputs(new DatasetReader(Fields.NONE).readRequest(request)))
        .singleElement()
        .asString()
        .startsWith("file://");
  }

  @Test
  void configurationReadsTheFilesThatItNames() throws IOException {
    write("cases.csv", "topic,__expected\nReturns,contains: 30 days\n");
    Path config =
        write(
            "promptfooconfig.yaml",
            "providers: [echo]\n"
                + "tests: file://cases.csv\n"
                + "defaultTest: {assert: [{type: not-contains, value: sorry}]}\n");
    for (Path path : List.of(config, folder)) {
      assertThat(Dataset.load(path).examples())
          .singleElement()
          .satisfies(row -> assertThat(Check.on(row)).hasSize(2));
    }
    write("promptfooconfig.yaml", "tests: [file://make.py]\n");
    assertThatThrownBy(() -> Dataset.load(config))
        .hasMessageContaining("The tests in make.py are not read");
  }
}
