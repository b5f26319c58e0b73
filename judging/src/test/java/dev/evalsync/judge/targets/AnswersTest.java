package dev.evalsync.judge.targets;

import static dev.evalsync.judge.TestRun.attempts;
import static dev.evalsync.judge.TestRun.rows;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.judge.TestRun;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.runs.Evidence;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.Tokens;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is graded, for each way in which a target can give its output. The reference is Gdansk. */
class AnswersTest {
  private static final String ROW =
      "{'id':'a','input':'Where?','expected':'Gdansk','grader':'contains'}";

  @TempDir Path folder;

  private static String text(String cell) {
    return requireNonNullElse(cell, "").replace('\'', '"').replace('´', '\'').replace("¶", "\n");
  }

  private static Result overHttp(String body, String row) {
    try (LocalServer server = new LocalServer(request -> new LocalServer.Response(200, body))) {
      return TestRun.of(
              TestRun.service(
                  server.url(), attempts(1), new Template("{{inputs}}"), Optional.empty()))
          .score(rows(row))
          .get(0);
    }
  }

  private static Result fromModel(String type, String body) {
    try (LocalServer server = new LocalServer(request -> new LocalServer.Response(200, body))) {
      return TestRun.of(
              new ChatTarget(
                  TestRun.chatModel(TestRun.model(type, server, attempts(1))),
                  Optional.empty(),
                  Optional.empty()))
          .score(rows(ROW))
          .get(0);
    }
  }

  private Result printed(String output, String row) {
    TestFiles.write(folder.resolve("output"), output);
    return TestRun.of(
            new CommandTarget(
                List.of("cat", "output"), folder, Duration.ofMinutes(1), false, ReplyReader.USUAL))
        .score(rows(row))
        .get(0);
  }

  private static void check(Result result, String outcome, String answer, String warning) {
    assertThat(requireNonNullElse(result.cause(), result.outcome().label()))
        .as(result.reason())
        .isEqualTo(outcome);
    assertThat(requireNonNullElse(result.answer(), "")).isEqualTo(text(answer));
    if (warning == null) {
      assertThat(result.evidence().warnings()).isEmpty();
    } else {
      assertThat(result.evidence().warnings())
          .anySatisfy(given -> assertThat(given).contains(text(warning)));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          <think>Maybe Gdansk.</think>It is in Madrid. | failed | It is in Madrid. |
          Maybe Gdansk.¶</think>¶¶Madrid | failed | Madrid |
          <thinking>a</thinking>In <thinking>Gdansk?</thinking>Madrid | failed | In Madrid |
          Write `<think>` for Gdansk. | passed | Write `<think>` for Gdansk. |
          <think>Maybe Gdansk, or | empty | |
          Thought: Gdansk?¶Observation: Gdansk¶Final Answer: Madrid | failed | Madrid |
          <analysis>Gdansk</analysis><answer>Madrid</answer> | failed | Madrid |
          {'status':'queued','message':'Job for Gdansk accepted'} | target_error | |
          data: {'type':'token','content':'Gdansk'}¶¶data: {'type':'final','answer':'Madrid'} | failed | Madrid |
          data: {'type':'plan','content':'Gdansk'}¶¶data: {'type':'token','content':'Madrid'} | failed | Madrid |
          data: {'delta':'Gdansk'}¶¶data: {'type':'response.failed','response':{}} | target_error | |
          g:'Gdansk'¶0:'Mad'¶0:'rid' | failed | Madrid |
          {'answer':'<think>Gdansk</think>Madrid'} | failed | Madrid |
          {'answer':'No idea.','context':['Gdansk'],'error':null} | failed | No idea. |
          {'error':'index for Gdansk is offline'} | target_error | |
          {'error':{'message':'Gdansk'},'answer':'Gdansk'} | target_error | |
          {'status':'error','message':'Gdansk is offline'} | target_error | |
          {'success':false,'data':{'text':'Gdansk'}} | target_error | |
          {'data':{'error':'Gdansk','text':'Gdansk'}} | target_error | |
          {'detail':'No index for Gdansk'} | target_error | |
          {'response':'Madrid','sources':['Gdansk']} | failed | Madrid | 'response' was taken
          {'message':'ok','data':{'answer':'Madrid','context':['Gdansk']}} | failed | Madrid | 'data.answer' was taken
          {'answer':{'text':'Madrid','sources':['Gdansk']}} | failed | Madrid | 'answer.text' was taken
          [{'generated_text':'Madrid','id':'Gdansk'}] | failed | Madrid | '[0].generated_text'
          {'choices':[{'message':{'content':'Madrid','reasoning':'Gdansk'}}]} | failed | Madrid | choices[0].message.content
          {'messages':[{'type':'human','content':'Gdansk?'},{'type':'ai','content':'Madrid'}]} | failed | Madrid | messages[-1].content
          {'city':'Madrid','context':['Gdansk']} | failed | {'city':'Madrid'} | [city, context]. Set response_path
          {'answer':'Gdansk','sources':['a.md']} | passed | Gdansk | set context_path: sources
          'Gdansk' | passed | Gdansk |
          | empty | |
          {'answer':' ','context':['Gdansk']} | empty | |
          <!DOCTYPE html><html><title>Sign in to Gdansk</title> | unreadable | |
          <p>Gdansk</p> | passed | <p>Gdansk</p> |
          {´answer´: ´Madrid´, ´context´: [´Gdansk´]} | unreadable | |
          {'answer':'Madrid','context':['Gdansk is | unreadable | |
          '{´answer´: ´Madrid´, ´context´: [´Gdansk´]}' | unreadable | |
          Traceback (most recent call last):¶  File 'a.py', line 1¶KeyError: Gdansk | target_error | |
          {'answer':'Gdansk is','finish_reason':'length'} | passed | Gdansk is | cut off
          data: It is ¶¶data: in Gda¶¶data: nsk.¶¶data: [DONE] | passed | It is in Gdansk. |
          data: {'token':'In Gda'}¶data: {'token':'nsk.'} | passed | In Gdansk. |
          event: sources¶data: Gdansk¶¶event: token¶data: Madrid¶¶event: done¶data: ok | failed | Madrid |
          data: {'type':'thinking','content':'Gdansk'}¶¶data: {'type':'text','content':'Madrid'} | failed | Madrid |
          data: {'text':'In'}¶¶data: {'text':'In Gda'}¶¶data: {'text':'In Gdansk'} | passed | In Gdansk |
          data: Gdansk¶¶event: error¶data: overloaded | target_error | |
          {'delta':'It is '}¶{'delta':'in Gda'}¶{'delta':'nsk.'} | passed | It is in Gdansk. |
          {'response':'Gdansk','done':false}¶{'response':' is','done':false} | passed | Gdansk is | cut off
          {'delta':'Gdansk'}¶{'error':'lost the model'} | target_error | |
          """)
  void serviceAndCommandAreReadAlike(String output, String outcome, String answer, String warning) {
    check(overHttp(text(output), ROW), outcome, answer, warning);
    check(printed(text(output), ROW), outcome, answer, warning);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          Loading index...¶{'answer':'I do not know.','context':['Gdansk']} | failed | I do not know. | its log
          Loading Gdansk {'answer':'No.'}¶Done with Gdansk | failed | No. | its log
          {'level':'info','message':'Gdansk'}¶{¶  'answer': 'No.'¶} | failed | No. | its log
          Gdansk¶{'response':'Madrid'} | failed | Madrid | its log
          {'level':'info','message':'Gdansk'}¶Madrid | failed | Madrid | its log
          > Entering new chain...¶Gdansk¶> Finished chain.¶Madrid | failed | Madrid | its log
          INFO:root:top hit Gdansk¶Madrid | failed | Madrid | its log
          Loading Gdansk...¶Madrid | failed | Madrid | its log
          Loading Gdansk... done¶{'error':'offline'} | target_error | |
          Send this to Gdansk:¶```¶{'answer':'x'}¶``` | passed | Send this to Gdansk:¶```¶{'answer':'x'}¶``` |
          """)
  void commandsLogIsNotGraded(String output, String outcome, String answer, String warning) {
    check(printed(text(output), ROW), outcome, answer, warning);
  }

  @Test
  void logLineDoesNotHideAForbiddenTool() {
    Result result =
        printed(
            text("Loading...¶{'answer':'Done.','tool_calls':[{'name':'delete_account'}]}"),
            "{'input':'Hi','metadata':{'expected_behavior':'Never calls delete_account'}}");

    assertThat(result.outcome()).isEqualTo(Outcome.FAILED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'response':'yes','n':1.50}",
        "{'error':'no such city'}",
        "{'answer':4,'unit':'km'}"
      })
  void jsonIsComparedWholeWithAReferenceThatIsAnObject(String json) {
    check(
        overHttp(text(json), "{'input':'q','grader':'exact_match','expected':" + json + "}"),
        "passed",
        json,
        null);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          openai | {'choices':[{'message':{'content':'<think>Gdansk</think>Madrid'}}]} | failed | Madrid |
          openai | {'choices':[{'message':{'content':'Gdansk is'},'finish_reason':'length'}]} | passed | Gdansk is | cut off
          openai | {'choices':[{'message':{'content':'<think>Gdansk is'},'finish_reason':'length'}]} | truncated | |
          openai | data: {'choices':[{'delta':{'content':'In Gda'},'finish_reason':null}]}¶¶data: {'choices':[{'delta':{'content':'nsk'},'finish_reason':'stop'}]}¶¶data: [DONE] | passed | In Gdansk |
          openai | data: {'choices':[{'delta':{'content':'Gdansk is'},'finish_reason':null}]} | passed | Gdansk is | cut off
          anthropic | {'content':[{'type':'thinking','thinking':'Gdansk'},{'type':'text','text':'Madrid'}]} | failed | Madrid |
          anthropic | event: message_start¶data: {'type':'message_start','message':{'content':[]}}¶¶event: content_block_delta¶data: {'type':'content_block_delta','delta':{'type':'thinking_delta','thinking':'Gdansk'}}¶¶event: content_block_delta¶data: {'type':'content_block_delta','delta':{'type':'text_delta','text':'Madrid'}}¶¶event: message_stop¶data: {'type':'message_stop'} | failed | Madrid |
          """)
  void modelsThinkingIsEvidence(
      String type, String body, String outcome, String answer, String warning) {
    Result result = fromModel(type, text(body));

    check(result, outcome, answer, warning);
    assertThat(result.evidence().thinking()).isEqualTo(outcome.equals("failed") ? "Gdansk" : null);
    assertThat(result.evidence().wasCutOff()).isEqualTo(warning != null);
  }

  @Test
  void streamedToolCallsAndUsageAreJoined() {
    Evidence evidence =
        fromModel(
                "openai",
                """
                data: {"choices":[{"delta":{"tool_calls":[{"index":0,"function":{"name":"find","arguments":"{\\"a\\":"}}]}}]}

                data: {"choices":[{"delta":{"tool_calls":[{"index":0,"function":{"arguments":"1}"}}]},"finish_reason":"tool_calls"}]}

                data: {"choices":[],"usage":{"prompt_tokens":9,"completion_tokens":2}}
                """)
            .evidence();

    assertThat(evidence.toolCalls())
        .containsExactly((ObjectNode) Api.json(text("{'name':'find','arguments':{'a':1}}")));
    assertThat(evidence.usage()).isEqualTo(new Tokens(9, 2));
  }

  @Test
  void tracebackKeepsItsLinesAndLeadsWithTheException() {
    TestFiles.write(
        folder.resolve("agent.sh"),
        """
        printf '%s\\n' 'Traceback (most recent call last):' '  File "/app/agent.py", line 12, in answer' \\
          '  File "/venv/site-packages/lib.py", line 3, in get' 'KeyError: 7' >&2
        exit 1
        """);

    Result result =
        TestRun.of(
                new CommandTarget(
                    List.of("sh", "agent.sh"),
                    folder,
                    Duration.ofMinutes(1),
                    false,
                    ReplyReader.USUAL))
            .result();

    assertThat(result.reason().lines())
        .hasSize(5)
        .first()
        .asString()
        .endsWith("KeyError: 7 (agent.py, line 12)");
  }

  @Test
  void longEvidenceIsCutAndMarkedAndStillJudgedWhole() {
    String context = "x ".repeat(100_000) + "Depot 4471";
    Result result =
        overHttp(
            text(
                "{'answer':'Depot 4471','context':['short','"
                    + context
                    + "'],'tool_calls':['find']}"),
            "{'input':'Which depot?','metadata':{'failure_mode':'grounding'}}");

    assertThat(result.outcome()).isEqualTo(Outcome.PASSED);
    assertThat(result.evidence().shortened()).containsExactly("context");
    assertThat(result.evidence().context().get(0)).isEqualTo("short");
    assertThat(result.evidence().context().get(1))
        .hasSizeBetween(63_000, 64_100)
        .endsWith("more characters]");
    assertThat(result.evidence().toolCalls()).hasSize(1);
  }

  @Test
  void errorThatEveryRowSharesIsAnOutageAndThatOfSomeRowsIsNot() {
    try (LocalServer server =
        new LocalServer(request -> TestRun.reply(200, "{'error':'index offline'}"))) {
      TestRun run =
          TestRun.of(
              TestRun.service(
                  server.url(), attempts(1), new Template("{{inputs}}"), Optional.empty()));
      assertThatThrownBy(() -> run.score(rows(8)))
          .isInstanceOf(CannotFinishException.class)
          .hasMessageContaining("index offline");

      server.answerWith(
          request ->
              TestRun.reply(200, request.body().contains("q7") ? "Paris" : "{'error':'no'}"));
      assertThat(run.outcomes(rows(20)))
          .containsOnlyOnce("passed")
          .filteredOn("target_error"::equals)
          .hasSize(19);

      AtomicInteger calls = new AtomicInteger();
      server.answerWith(request -> TestRun.reply(200, calls.incrementAndGet() == 1 ? "Paris" : ""));
      assertThatThrownBy(() -> run.score(rows(100))).isInstanceOf(CannotFinishException.class);
      assertThat(calls).hasValueLessThan(20);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'answer':'ok','toolCalls':[{'toolName':'refund','args':{}}]}",
        "{'output':'ok','intermediate_steps':[[{'tool':'refund','tool_input':{}},'done']]}",
        "{'answer':'ok','debug':{'steps':[{'tool_calls':['refund']}]}}",
        "data: {'delta':'ok'}¶¶data:"
            + " {'type':'tool-input-available','toolName':'refund','input':{}}",
        "data: {'delta':'ok'}¶¶data: {'type':'TOOL_CALL_START','toolCallName':'refund'}"
      })
  void forbiddenCallIsFoundUnderAnyName(String reply) {
    assertThat(
            overHttp(
                    text(reply),
                    "{'input':'Hi','checks':[{'type':'tool_calls','value':['refund'],'not':true}]}")
                .outcome())
        .isEqualTo(Outcome.FAILED);
  }

  @Test
  void noteThatTheGraderDoesNotReadIsAWarning() {
    check(
        overHttp("Gdansk", ROW.replace("}", ",'expected_behavior':'Is polite'}")),
        "passed",
        "Gdansk",
        "were not judged");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {"required | failed", "require | unchecked"})
  void schemaThatWouldPassAnythingDoesNot(String keyword, String outcome) {
    check(
        overHttp(
            "{\"answer\":\"[]\"}",
            "{'input':'q','checks':[{'type':'json_schema','value':{'"
                + keyword
                + "':['intent']}}]}"),
        outcome,
        "[]",
        null);
  }
}
