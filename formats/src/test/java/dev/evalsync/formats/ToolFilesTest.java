package dev.evalsync.formats;

import static dev.evalsync.formats.TestData.first;
import static dev.evalsync.formats.TestData.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Other tools' files are read for what they mean, and a guess is a finding. */
class ToolFilesTest {
  private static final String ADK =
      """
      {"eval_cases":[{"eval_id":"a","conversation":[%s{"user_content":{"parts":[{"text":"Where?"}]},
      "final_response":{"parts":[{"text":"Porto"}]},"intermediate_data":{"tool_uses":[{"name":"find_depot","args":{}}]}}]}]}\
      """;

  private static Dataset parse(String file, String text, String... fields) {
    return read(file, text.replace('\'', '"').replace('⏎', '\n').replace('⇥', '\t'), fields);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          truth     | a.jsonl | {'question':'Q','truth':'A'} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'}}
          Bedrock   | a.jsonl | {'prompt':'Q','referenceResponse':'A'} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'}}
          its turns | a.jsonl | {'conversationTurns':[{'prompt':{'content':[{'text':'P'}]},'output':{'text':'O'}},{'prompt':{'content':[{'text':'Q'}]},'referenceResponses':[{'content':[{'text':'A'}]}]}]} | {'inputs':{'messages':[{'role':'user','content':'P'},{'role':'assistant','content':'O'},{'role':'user','content':'Q'}]},'outputs':{'expected':'A'}}
          DeepEval  | a.jsonl | {'input':'Q','expected_outcome':'A'} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'}}
          its turns | a.jsonl | {'scenario':'S','turns':'user: Q [retrieval_context: C]'} | {'inputs':{'input':[{'role':'user','content':'Q'}]},'metadata':{'scenario':'S'}}
          its tools | a.jsonl | {'input':'Q','expected_tools':[{'name':'t','input_parameters':null}]} | {'inputs':{'input':'Q'},'metadata':{'checks':[{'type':'tool_calls','value':[{'name':'t'}],'only':true}],'expected_tools':[{'name':'t','input_parameters':null}]}}
          MLflow    | a.jsonl | {'inputs':{'q':'Q'},'outputs':'O','expectations':{'expected_response':'A'}} | {'inputs':{'q':'Q'},'outputs':{'expected':'A'},'metadata':{'recorded_outputs':'O'}}
          its facts | a.jsonl | {'inputs':{'q':'Q'},'expectations':{'expected_facts':['F','G'],'guidelines':'H'}} | {'inputs':{'q':'Q'},'metadata':{'evaluation_criteria':'The answer states these facts:\\n  F\\n  G\\nThe answer follows these guidelines: H'}}
          its table | a.csv   | inputs.q,outputs,expectations.expected_response⏎Q,O,A | {'inputs':{'q':'Q'},'outputs':{'expected':'A'},'metadata':{'recorded_outputs':'O'}}
          our own   | a.jsonl | {'inputs':'Q','outputs':{'expected':'A'},'trace':'T'} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'},'metadata':{'trace':'T'}}
          beside    | a.jsonl | {'inputs':'Q','outputs':'O','ground_truth':'A'} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'},'metadata':{'recorded_outputs':'O'}}
          Azure     | a.jsonl | {'query':'Q','context':'C','response':'O'} | {'inputs':{'input':'Q'},'metadata':{'context':'C','response':'O'}}
          its chat  | a.jsonl | {'conversation':{'messages':[{'role':'user','content':'Q'},{'role':'assistant','content':'O'}]}} | {'inputs':{'messages':[{'role':'user','content':'Q'}]},'metadata':{'recorded_reply':[{'role':'assistant','content':'O'}]}}
          Ragas     | a.jsonl | {'user_input':'Q','retrieved_contexts':['C']} | {'inputs':{'input':'Q'},'metadata':{'retrieved_contexts':['C'],'context':['C']}}
          a log     | a.jsonl | {'prompt':'Q','output':'O','latency_ms':9} | {'inputs':{'input':'Q'},'metadata':{'output':'O','latency_ms':9}}
          Dolly     | a.jsonl | {'instruction':'Q','context':'','response':'A'} | {'inputs':{'input':'Q'},'outputs':{'expected':'A'},'metadata':{'context':''}}
          checks    | a.csv   | input,Checks⏎Q,'[{''type'':''regex'',''value'':''x''}]' | {'inputs':{'input':'Q'},'metadata':{'checks':[{'type':'regex','value':'x'}]}}
          no checks | a.yml   | {input: Q, checks: [manual]} | {'inputs':{'input':'Q'},'metadata':{'checks':['manual']}}
          a fence   | a.csv   | ```csv⏎TOPIC,__EXPECTED⏎Q,is-json⏎``` | {'inputs':{'TOPIC':'Q'},'metadata':{'checks':[{'type':'json_schema'}],'__EXPECTED':'is-json'}}
          a title   | a.csv   | Question,Set A,,⏎id,question,expected,notes⏎1,Q,A, | {'inputs':{'input':'Q'},'outputs':{'expected':'A'}}
          comments  | a.yml   | - input: Is it open # ask Ann⏎  notes: C# is fine #TODO shorten⏎  owner: ann # 1 | {'inputs':{'input':'Is it open'},'outputs':{'notes':'C# is fine'},'metadata':{'owner':'ann'}}
          trailing  | a.csv   | question,expected⏎Q,A,⏎R,B, | {'inputs':{'input':'Q'},'outputs':{'expected':'A'}}
          """)
  void isReadWithNoFinding(String tool, String file, String text, String row) {
    Dataset dataset = parse(file, text);
    assertThat(first(dataset)).isEqualTo(row);
    assertThat(dataset.remarks().findings()).isEmpty();
  }

  @ParameterizedTest(name = "{1}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          a.jsonl | {'input':'Q','gold_city':'A'}                       | a.jsonl:1: | unused-expectation | --field expected=gold_city
          a.csv   | input,expected,Must mention⏎Q,A,⏎R,B,Porto          | a.csv:3:   | unused-expectation | notes=Must mention
          a.csv   | input,extra⏎Q,The answer should name Porto          | a.csv:2:   | unused-expectation | --field notes=extra
          a.jsonl | {'input':'Q','metadata':{'expected_city':'A'}}      | a.jsonl:1: | unused-expectation | --field expected=metadata.expected_city
          a.jsonl | {'inputs':{'q':'Q','ground_truth':'A'}}             | a.jsonl:1: | unused-expectation | --field expected=inputs.ground_truth
          a.jsonl | {'inputs':{'q':'Q'},'expectations':{'tone':'warm'}} | a.jsonl:1: | unused-expectation | expectations.tone
          a.csv   | query,expected_facts,__expected⏎Q,F,contains: x     | a.csv:2:   | unused-expectation | expected_facts
          a.yml   | - {input: Q, checks: [{typ: regex, value: x}]}      | a.yml:1:   | unused-expectation | each have a type
          a.yml   | guidelines: Be brief⏎rows: [{input: Q}]             | a.yml:1:   | unused-expectation | beside the rows
          a.jsonl | {'query':'Q','response':'O'}                        | a.jsonl:1: | doubtful-read      | taken for what a model replied
          a.jsonl | {'question':'Q','response':'A'}                     | a.jsonl:1: | doubtful-read      | --field expected=response
          a.jsonl | {'question':'Q','answer':'O','model':'m'}           | a.jsonl:1: | doubtful-read      | --field expected=answer
          a.yml   | - input: Q⏎  notes: It must cite ticket #12 and name Gdansk | a.yml:2: | doubtful-read | #12 and name Gdansk
          a.md    | ---⏎notes: It must cite ticket #12⏎---⏎Q            | a.md:2:    | doubtful-read      | #12
          a.yml   | - {input: Q, notes: Names Gdansk, not Porto}        | a.yml:1:   | doubtful-read      | not Porto
          a.csv   | id,question,expected,notes⏎1,Where, exactly?,Gdansk,⏎2,When?,Noon,Sharp | a.csv:2: | doubtful-read | shifted
          a.csv   | id,question,expected,notes⏎1,Is 1,000 enough?,No,⏎2,When?,Noon,Sharp    | a.csv:2: | doubtful-read | shifted
          a.tsv   | id⇥question⇥expected⏎1⇥'Where⇥Gdansk⏎2⇥How long?⇥5' | a.tsv:2:   | doubtful-read      | several lines
          a.csv   | id,question,expected,notes⏎1,Q,A,⏎Total: 1 row,,,   | a.csv:3:   | doubtful-read      | a total
          a.csv   | question,expected⏎Q,A⏎Total,1                       | a.csv:3:   | doubtful-read      | a total
          a.jsonl | {'input':'Q','expected_tools':[]}                   | a.jsonl:1: | doubtful-read      | allow any tool call
          a.yml   | - {vars: {q: Q}, assert: [{type: python, value: x}]} | a.yml:1:  | unchecked          | runs no code
          """)
  void isAFinding(String file, String text, String place, String rule, String advice) {
    assertThat(parse(file, text).remarks().findings())
        .singleElement()
        .asString()
        .startsWith(place)
        .contains(rule, advice);
  }

  @Test
  void namingAColumnUsesItOrDismissesIt() {
    String row = "{'inputs':{'q':'Q','ground_truth':'A'},'must_say':'M','gold_id':7}";
    assertThat(first(parse("a.jsonl", row))).startsWith("{'inputs':{'q':'Q'},");
    Dataset named =
        parse(
            "a.jsonl",
            row,
            "expected=inputs.ground_truth",
            "criteria=must_say",
            "metadata=gold_id");
    assertThat(first(named))
        .isEqualTo(
            "{'inputs':{'q':'Q'},'outputs':{'expected':'A'},'metadata':{'gold_id':7,'evaluation_criteria':'must_say:"
                + " M'}}");
    assertThat(named.remarks().findings()).isEmpty();
    assertThat(first(parse("a.jsonl", row, "input=inputs")))
        .startsWith("{'inputs':{'q':'Q','ground_truth':'A'}");
  }

  @Test
  void adkCaseIsARowForEachTurnAndSendsNoExpectedReply() {
    assertThat(first(read("a.json", ADK.formatted(""))))
        .isEqualTo(
            "{'inputs':{'input':'Where?'},'outputs':{'expected':'Porto'},'metadata':{'checks':[{'type':'tool_calls','value':[{'name':'find_depot'}],'only':true,'ordered':true}]}}");
    List<Example> rows =
        parse(
                "a.json",
                ADK.formatted(
                    "{'userContent':{'parts':[{'text':'Hi'}]},'finalResponse':{'parts':[{'text':'Welcome'}]}},"))
            .examples();
    assertThat(rows).extracting(Example::id).containsExactly("a-turn-1", "a");
    assertThat(Json.valuesText(rows.get(1).inputs())).isEqualTo("user\nHi\nuser\nWhere?");
  }

  @Test
  void fileWhoseToolTakesNoExtraKeyIsNotEdited() {
    assertThatThrownBy(
            () ->
                TestData.edit(
                    "a.json",
                    ADK.formatted("").getBytes(UTF_8),
                    row -> row.withMetadata(Example.FAILURE_MODE, "grounding")))
        .hasMessageContaining("Google ADK allows no extra keys");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1,Where, exactly?,Gdansk,|", "1,Is 1,000 enough?,No,|,"})
  void shiftedRowIsLeftAloneAndStaysDoubtful(String shifted, @Nullable String padding) {
    DatasetFile file =
        DatasetFile.of(
            "a.csv",
            ("id,question,expected,notes\n" + shifted + "\n2,When?,Noon,Sharp\n").getBytes(UTF_8));
    List<String> left = new ArrayList<>();
    byte[] after =
        new DatasetEditor(Fields.NONE)
            .edit(List.of(file), TestData::copyNote, (row, why) -> left.add(row.example().id()))
            .get(0)
            .after();
    assertThat(left).containsExactly("1");
    assertThat(new String(after, UTF_8).lines())
        .contains(shifted + requireNonNullElse(padding, ""), "2,When?,Noon,Sharp,Sharp");
    assertThat(read("a.csv", after).remarks().findings())
        .extracting(Remarks.Finding::id)
        .containsExactly("1");
  }

  @Test
  void tableGainsCellsOnlyForANewColumn() {
    String table = "question,notes,expected_behavior,owner\nP\nQ,N\nR,,,ann\n";
    assertThat(new String(TestData.edit("a.csv", table.getBytes(UTF_8), TestData::copyNote), UTF_8))
        .isEqualTo(table.replace("Q,N", "Q,N,N"));
  }

  @Test
  void lineWithNoInputIsNamedWithoutAdviceOnColumns() {
    assertThatThrownBy(() -> read("a.csv", "id,question\n1,Q\nSigned by Ann,\n"))
        .hasMessageStartingWith("a.csv:3:")
        .hasMessageNotContaining("--field");
  }

  @ParameterizedTest
  @ValueSource(strings = {"jsonl", "yaml", "csv"})
  void exportedRowsReadBackWithTheSameChecks(String ending, @TempDir Path folder) {
    Dataset read =
        parse(
            "a.yml",
            "- {vars: {q: Q}, assert: [{type: is-json}]}⏎- {input: R, expected_tools: [t]}");
    read.write(folder.resolve("b." + ending));
    Dataset again = Dataset.load(folder.resolve("b." + ending));
    assertThat(again.examples()).isEqualTo(read.examples());
    assertThat(again.remarks().findings()).isEmpty();
  }
}
