package dev.evalsync.formats;

import static dev.evalsync.formats.TestData.first;
import static dev.evalsync.formats.TestData.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.rows.Example;
import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MessyFilesTest {
  private static final String CLEAN = "id,question,notes\n0042,Café?,None\n0043,Price?,1.10\n";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFFid,question,notes\r\n0042,Café?,None\r\n0043,Price?,1.10\r\n",
        "Evals, March\n\n,,\nID,Question, NOTES \n0042,Café?,None\n,,\n\n0043,Price?,1.10",
        "id, question, notes\n0042, Café?, None\n0043, Price?, 1.10\n",
        "sep=;\nid;question;notes;;\n0042;Café?;None;;\n0043;Price?;1.10;;\n",
        "id\tquestion\tnotes\r0042\tCafé?\tNone\r0043\tPrice?\t1.10\r",
        "\"id\", \"question\", \"notes\"\n"
            + "\"0042\", \"Café?\", \"None\"\n"
            + "id,question,notes\n"
            + "0043,Price?,1.10\n"
      })
  void tableReadsAsTheCleanOne(String text) {
    List<Example> rows = read("a.csv", text).examples();
    assertThat(rows).isEqualTo(read("a.csv", CLEAN).examples());
    assertThat(rows)
        .extracting(row -> row.id() + " " + row.note().orElseThrow())
        .containsExactly("0042 None", "0043 1.10");
  }

  @ParameterizedTest
  @CsvSource({"UTF-16, 0", "x-UTF-16LE-BOM, 0", "UTF-16LE, 1", "windows-1252, 1"})
  void encodingIsFoundAndKept(String charset, int warnings) {
    byte[] bytes = CLEAN.getBytes(Charset.forName(charset));
    assertThat(read("a.csv", bytes).examples()).isEqualTo(read("a.csv", CLEAN).examples());
    assertThat(read("a.csv", bytes).warnings()).hasSize(warnings);
    assertThat(TestData.edit("a.csv", bytes, TestData::copyNote))
        .isEqualTo(
            "id,question,notes,expected_behavior\n0042,Café?,None,None\n0043,Price?,1.10,1.10\n"
                .getBytes(Charset.forName(charset)));
  }

  @Test
  void pageIsTheSameRowWithAnyLineEnds() {
    String page = "---\nnotes: N\n---\nTwo\n\nlines\n";
    for (String end : List.of("\r\n", "\r")) {
      assertThat(TestData.read("a.md", page.replace("\n", end)).examples())
          .isEqualTo(TestData.read("a.md", page).examples());
    }
  }

  @Test
  void scoreMayHaveADecimalComma() {
    assertThat(TestData.first(TestData.read("a.csv", "input;Min score;price\nQ;0,8;0,8\n")))
        .contains("'min_score':'0.8','price':'0,8'");
  }

  @Test
  void otherScriptsAreNotGuessedAt() {
    assertThatThrownBy(
            () -> read("a.csv", "question\nПривет\n".getBytes(Charset.forName("windows-1251"))))
        .hasMessageContainingAll("a.csv:2", "UTF-8");
  }

  @Test
  void quotesAreUnderstood() {
    assertThat(
            read("a.csv", "id;question;notes\nr1;Open?;\"first; part\nsecond, \"\"part\"\"\"\n")
                .examples()
                .get(0)
                .note())
        .contains("first; part\nsecond, \"part\"");
    assertThat(
            read("a.tsv", "question\tnotes\n\"Hamlet\" is by?\t5\" disk\n")
                .examples()
                .get(0)
                .inputs()
                .get("input")
                .asText())
        .isEqualTo("\"Hamlet\" is by?");
  }

  @Test
  void digitsStay() {
    assertThat(
            first(
                read(
                    "a.jsonl",
                    "{\"inputs\":{\"order\":9007199254740993,\"ts\":1766200000.000100}}")))
        .contains("9007199254740993", "1766200000.000100");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          a.csv   | version https://git-lfs.github.com/spec/v1⏎oid sha256:4d7a⏎size 12 | a.csv:1: This is a Git LFS pointer
          a.csv   | question⏎<<<<<<< HEAD⏎a⏎=======⏎b⏎>>>>>>> other                     | a.csv:2: The file has merge-conflict markers
          a.md    | Q⏎<<<<<<< HEAD⏎a⏎=======⏎b⏎>>>>>>> other                            | a.md:2: The file has merge-conflict markers
          a.csv   | question,notes⏎a,"open⏎b,c                                          | a.csv:2: A quote that opens here
          a.csv   | question,notes⏎a,"open⏎b,"c" d                                      | a.csv:2: A quoted cell
          a.csv   | question,notes⏎a,b,c                                                | a.csv:2: This row has 3 cells
          a.csv   | question,notes⏎a,b⏎,c                                               | a.csv:3: The row has no input
          a.csv   | left,right⏎a,b                                                      | a.csv:2: No column is known
          a.json  | {"rows":[{"input":"a"},⏎{"input":"b"}                               | a.json:2:14: This is not valid JSON
          a.json  | {"train":[{"input":"a"}],"test":[{"input":"b"}]}                    | a.json:1: There are rows under each of train, test
          a.jsonl | {"input":"a","input":"b"}⏎{"input":"c"}                             | a.jsonl:1:
          a.yml   | - input: a⏎  input: b                                               | a.yml:2:3: The key "input" stands twice
          a.yml   | - &a {input: *a}                                                    | a.yml:1:14: The alias *a
          a.md    | ---⏎title: T⏎input: a: b⏎---                                        | a.md:3:
          a.md    | ---⏎input: a                                                        | a.md:1: The frontmatter is never closed
          a.md    | ---⏎title: T⏎---                                                    | a.md:1: The row has no input
          a.xlsx  | anything                                                            | a.xlsx: This can't be read as an Excel workbook
          """)
  void faultIsNamed(String file, String text, String message) {
    assertThatThrownBy(() -> read(file, text.replace('⏎', '\n'))).hasMessageStartingWith(message);
  }

  @Test
  void everyBrokenLineIsReported() {
    assertThatThrownBy(
            () ->
                read(
                    "a.jsonl",
                    "{\"input\":\n{\"input\":\"b\"}\nnonsense\n{\"notes\":\"n\"}\n[1]\n"))
        .isInstanceOfSatisfying(
            InvalidDatasetException.class,
            e ->
                assertThat(e.problems())
                    .extracting(problem -> problem.at().line())
                    .containsExactly(1, 3, 4, 5));
  }

  @Test
  void requestIsHeldToTheSameRules() {
    assertThatThrownBy(
            () ->
                new DatasetReader(Fields.NONE)
                    .readRequest("version https://git-lfs.github.com/spec/v1\n".getBytes(UTF_8)))
        .hasMessageContaining("LFS");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a.csv|id,input⏎big,%s",
        "a.jsonl|{\"id\":\"big\",\"input\":\"%s\"}",
        "a.yml|- {id: big, input: %s}"
      })
  void largeCellLoadsUpToTheLimit(String file, String form) {
    String text = form.replace('⏎', '\n');
    assertThat(
            read(file, text.replace("%s", "x😀".repeat(400_000)))
                .examples()
                .get(0)
                .inputs()
                .get("input")
                .asText())
        .isEqualTo("x😀".repeat(400_000));
    assertThatThrownBy(() -> read(file, text.replace("%s", "xxxxxxxx ".repeat(1 << 20))))
        .hasMessageContainingAll("Row big", "8 MB");
  }

  @Test
  void depthAndAliasesAreBounded() {
    String deep = "{\"input\": " + "[".repeat(5000) + "]".repeat(5000) + "}";
    assertThatThrownBy(() -> read("a.json", deep)).hasMessageContaining("100 levels");
    assertThatThrownBy(() -> read("a.yml", deep)).hasMessageContaining("100 levels");
    StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
    for (int i = 1; i < 60; i++) {
      bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    assertThatThrownBy(() -> read("a.yml", bomb.toString()))
        .hasMessageContaining("Aliases expand past the limit");
    String shared =
        "- {id: first, input: Q, metadata: &m {team: a}}\n"
            + IntStream.range(0, 2000)
                .mapToObj(i -> "- {id: " + i + ", input: Q, metadata: *m}\n")
                .collect(Collectors.joining());
    assertThat(read("a.yml", shared).rows()).hasSize(2001);
  }
}
