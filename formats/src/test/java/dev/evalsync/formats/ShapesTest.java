package dev.evalsync.formats;

import static dev.evalsync.formats.TestData.first;
import static dev.evalsync.formats.TestData.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ShapesTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          LangSmith  | a.jsonl | {'inputs':{'q':'Q'},'outputs':{'answer':'A','notes':'N'},'comment':'C'} | {'inputs':{'q':'Q'},'outputs':{'answer':'A','notes':'N'},'metadata':{'comment':'C'}}
          its CSV    | a.csv   | input_q,input_city,output_answer,output_notes⏎Q,,A,N | {'inputs':{'q':'Q'},'outputs':{'answer':'A','notes':'N'}}
          Langfuse   | a.json  | {'data':[{'input':{'q':'Q'},'expectedOutput':'A','metadata':null}],'meta':{}} | {'inputs':{'q':'Q'},'outputs':{'expected':'A'}}
          matchspec  | a.yml   | version: 1⏎name: n⏎examples:⏎- {id: a, input: Q, expected: A, metadata: {notes: N}} | {'inputs':{'input':'Q'},'outputs':{'expected':'A','notes':'N'}}
          OpenAI     | a.jsonl | {'input':[{'role':'user','content':'Q'}],'ideal':['A','B']} | {'inputs':{'input':[{'role':'user','content':'Q'}]},'outputs':{'expected':['A','B']}}
          its API    | a.jsonl | {'item':{'question':'Q','ground_truth':'A'}} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'}}
          transcript | a.jsonl | {'messages':[{'role':'user','content':'Q'},{'role':'assistant','content':'A'}]} | {'inputs':{'input':[{'role':'user','content':'Q'}]},'outputs':{'expected':'A'}}
          Inspect    | a.jsonl | {'input':'Q','choices':['x','y'],'target':'A'} | {'inputs':{'input':'Q','choices':['x','y']},'outputs':{'expected':'A'}}
          Braintrust | a.json  | [{'input':'Q','expected':{'k':1},'output':'O','tags':['t']}] | {'inputs':{'input':'Q'},'outputs':{'expected':{'k':1}},'metadata':{'output':'O'},'tags':['t']}
          DeepEval   | a.json  | [{'input':'Q','actual_output':'O','expected_output':'A','comments':'N','additional_metadata':{'k':1}}] | {'inputs':{'input':'Q'},'outputs':{'expected':'A','notes':'N'},'metadata':{'k':1,'actual_output':'O'}}
          Ragas      | a.jsonl | {'user_input':'Q','response':'O','reference':'A'} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'},'metadata':{'response':'O'}}
          old Ragas  | a.jsonl | {'question':'Q','answer':'O','contexts':[]} | {'inputs':{'input':'Q'},'metadata':{'answer':'O','contexts':[]}}
          labelled   | a.jsonl | {'input':'Q','answer':'O','label':true} | {'inputs':{'input':'Q'},'metadata':{'answer':'O','label':true}}
          sheet      | a.tsv   | Prompt⇥Expected Answer⇥Comment⇥Failure Mode⇥Tags⏎Q⇥A⇥N⇥grounding⇥x, y | {'inputs':{'input':'Q'},'outputs':{'expected':'A','notes':'N'},'metadata':{'failure_mode':'grounding'},'tags':['x','y']}
          promptfoo  | a.csv   | text,__expected⏎Q,similar(0.8):A | {'inputs':{'text':'Q'},'outputs':{'expected':'A'},'metadata':{'grader':'semantic_similarity','min_score':'0.8','__expected':'similar(0.8):A'}}
          by id      | a.yml   | one: {question: Q} | {'inputs':{'input':'Q'}}
          any key    | a.json  | {'title':'T','checks':[{'query':'Q'}]} | {'inputs':{'input':'Q'}}
          few-shot   | a.json  | {'input':'Q','examples':[{'input':'S'}]} | {'inputs':{'input':'Q'},'metadata':{'examples':[{'input':'S'}]}}
          list alias | a.yml   | shared: &t [x]⏎rows:⏎- {input: Q, tags: *t} | {'inputs':{'input':'Q'},'tags':['x']}
          """)
  void isRecognised(String tool, String file, String text, String row) {
    assertThat(first(read(file, text.replace('\'', '"').replace('⏎', '\n').replace('⇥', '\t'))))
        .isEqualTo(row);
  }

  @Test
  void saysWhichColumnsItTook() {
    assertThat(read("a.csv", "test_id,Query,Comment\n1,Q,N").remarks().columns())
        .singleElement()
        .hasToString(
            "a.csv: Took id from \"test_id\", input from \"Query\", notes from \"Comment\".");
  }

  @Test
  void ambiguityStopsUntilAFieldIsNamed() {
    String table = "question,prompt\nQ,P\nR,S\n";
    assertThatThrownBy(() -> read("a.csv", table))
        .hasMessageContainingAll("question, prompt", "--field input=COLUMN")
        .hasMessageNotContaining("\n");
    assertThat(first(read("a.csv", table, "input=Prompt")))
        .isEqualTo("{'inputs':{'input':'P'},'metadata':{'question':'Q'}}");
    assertThatThrownBy(() -> read("a.csv", table, "input=prompt", "notes=coment"))
        .hasMessageContaining("No row has the column \"coment\"");
  }

  @Test
  void aKeyMeansOneThingThroughoutAFile() {
    assertThatThrownBy(
            () -> read("a.yml", "- {input: a, expected: A, answer: B}\n- {input: b, answer: B}"))
        .hasMessageContainingAll("a.yml:2", "--field expected=");
  }

  @Test
  void printedRowReadsBackUnderTheSameFields() {
    String[] fields = {"input=ask", "notes=why", "id=key"};
    Example row =
        read(
                "a.jsonl",
                "{\"key\":7,\"ask\":\"Q\",\"outputs\":{\"why\":\"N\"},\"notes2\":1}",
                fields)
            .examples()
            .get(0);
    assertThat(row.note()).contains("N");
    byte[] printed = Json.write(row.toJson()).getBytes(UTF_8);
    assertThat(read("a.jsonl", printed, fields).examples()).containsExactly(row);
    assertThat(new DatasetReader(TestData.fields(fields)).readRequest(printed).examples())
        .containsExactly(row);
  }

  @Test
  void markdownBodyIsTheInputOrCommentary() {
    Dataset page = read("sum/short.md", "---\nexpected_output: A\n---\n\n  Q  \n\nmore\n\n");
    assertThat(page.examples().get(0).id()).isEqualTo("sum/short");
    assertThat(page.examples().get(0).inputs().get("input").asText()).isEqualTo("  Q  \n\nmore");
    String commented = "---\ninput: Q\n---\nWhy\n";
    assertThat(first(read("a.md", commented)))
        .isEqualTo("{'inputs':{'input':'Q'},'metadata':{'commentary':'Why'}}");
    assertThat(first(read("a.md", commented, "notes=body")))
        .isEqualTo("{'inputs':{'input':'Q'},'outputs':{'notes':'Why'}}");
  }

  @Test
  void compiledEntityIsItsPage() {
    assertThat(
            read(
                    "dataset.json",
                    """
                    {"count":1,"entities":[{"id":"s/a","content":"<p>Q</p>","input":"Q","tags":[{"name":"T","slug":"t"}],
                      "frontmatter":{"expected_output":"A","rubric":"R"}}]}
                    """)
                .examples())
        .isEqualTo(
            read("s/a.md", "---\nexpected_output: A\nrubric: R\ntags: T\n---\nQ\n").examples());
  }

  @Test
  void folderLeavesOutWhatIsNoDataset(@TempDir Path folder) throws IOException {
    Map<String, String> files =
        Map.of(
            "a.jsonl",
            "{\"id\":\"a\",\"input\":\"Q\"}",
            "README.md",
            "# Hi",
            "guide.md",
            "# How to",
            "team.yml",
            "datasets: []",
            "run-2.jsonl",
            "{\"id\":\"a\",\"answer\":\"A\"}",
            "_site/x.json",
            "{",
            "build/x.json",
            "{",
            "build/b.md",
            "---\ninput: R\n---\n");
    for (Map.Entry<String, String> file : files.entrySet()) {
      Files.createDirectories(folder.resolve(file.getKey()).getParent());
      Files.writeString(folder.resolve(file.getKey()), file.getValue());
    }
    Dataset dataset = Dataset.load(folder);
    assertThat(dataset.examples()).extracting(Example::id).containsExactly("a", "build/b");
    assertThat(dataset.warnings()).hasSize(3);
    Files.writeString(
        folder.resolve("run-2.jsonl"), "\n{\"input\":\"R\"}", StandardOpenOption.APPEND);
    assertThatThrownBy(() -> Dataset.load(folder)).hasMessageContaining("first row has no input");
  }
}
