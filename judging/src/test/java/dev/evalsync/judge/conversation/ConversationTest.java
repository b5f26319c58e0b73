package dev.evalsync.judge.conversation;

import static dev.evalsync.judge.TestRun.attempts;
import static dev.evalsync.judge.TestRun.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.anthropic.models.messages.MessageCreateParams;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.openai.models.chat.completions.ChatCompletionCreateParams;
import dev.evalsync.judge.TestRun;
import dev.evalsync.judge.targets.ChatTarget;
import dev.evalsync.judge.targets.PromptText;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.judge.targets.Template;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.Tokens;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a target and the judge are sent. Each request to a model must also pass its vendor's own
 * SDK.
 */
class ConversationTest {
  private static final String IMAGE = "data:image/png;base64," + "QUJD".repeat(1_000);
  private static final String TOOL_CHAT =
      "{'messages':[{'role':'system','content':'s'},{'role':'user','content':'u'},{'role':'assistant','content':null,'tool_calls':[{'id':'c1','type':'function','function':{'name':'find','arguments':'{\\'a\\':1}'}},{'id':'c2','type':'function','function':{'name':'list','arguments':'{}'}}]},{'role':'tool','tool_call_id':'c1','content':'one'},{'role':'tool','tool_call_id':'c2','content':'two'}],'tools':[{'type':'function','function':{'name':'find','parameters':{'type':'object'}}}],'tool_choice':'required'}";
  private static final String TOOL_CHAT_OF_ANTHROPIC =
      "{'system':'s','tools':[{'name':'find','input_schema':{'type':'object'}}],'tool_choice':{'type':'any'},'messages':[{'role':'user','content':'u'},{'role':'assistant','content':[{'type':'tool_use','id':'c1','name':'find','input':{'a':1}},{'type':'tool_use','id':'c2','name':'list','input':{}}]},{'role':'user','content':[{'type':'tool_result','tool_use_id':'c1','content':'one'},{'type':'tool_result','tool_use_id':'c2','content':'two'}]}]}";

  private final LocalServer target =
      new LocalServer(
          request ->
              request.uri().getPath().endsWith("/messages")
                  ? TestRun.reply(200, "{'content':[{'type':'text','text':'Paris'}]}")
                  : LocalServer.completion("Reply " + request.json().path("messages").size()));
  private final LocalServer judge = LocalServer.passingJudge();

  @AfterEach
  void vendorsSdksAcceptEveryRequest() throws IOException {
    target.close();
    judge.close();
    for (LocalServer.Request request :
        Stream.concat(target.requests().stream(), judge.requests().stream()).toList()) {
      validate(request.uri().getPath(), request.body());
    }
  }

  private static void validate(String path, String body) throws IOException {
    if (path.endsWith("/messages")) {
      // The SDK has dropped temperature, which older models take. A server that refuses it is asked
      // without.
      assertThat(
              com.anthropic.core.ObjectMappers.jsonMapper()
                  .readValue(body, MessageCreateParams.Body.class)
                  .validate()
                  ._additionalProperties()
                  .keySet())
          .isSubsetOf("temperature");
    } else if (path.endsWith("/chat/completions")) {
      assertThat(
              com.openai.core.ObjectMappers.jsonMapper()
                  .readValue(
                      body.replace("\"model\":\"m\"", "\"model\":\"gpt-4o\""),
                      ChatCompletionCreateParams.Body.class)
                  .validate()
                  ._additionalProperties())
          .isEmpty();
    }
  }

  private static JsonNode json(String text) {
    return Api.json(text.replace('\'', '"'));
  }

  private Result ask(String type, String inputs, String system, String prompt) {
    return ask(
        new ChatTarget(
            TestRun.chatModel(TestRun.model(type, target, attempts(1))),
            Optional.ofNullable(system).map(PromptText::of),
            Optional.ofNullable(prompt).map(PromptText::of)),
        inputs);
  }

  private Result ask(Target asked, String inputs) {
    TestRun run = TestRun.judgedBy(TestRun.model("openai", judge, attempts(1)));
    run.target = asked;
    return run.score(rows("{'id':'a','inputs':" + inputs + ",'expected':'Paris'}")).get(0);
  }

  private ObjectNode sent() {
    return ((ObjectNode) target.requests().get(target.requests().size() - 1).json())
        .remove(List.of("model", "max_tokens"));
  }

  private JsonNode judged() {
    return Api.json(judge.requests().get(0).json().at("/messages/1/content").asText());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'messages':[{'type':'human','content':'a'},{'type':'ai','content':'b'},{'type':'human','content':'c'}]}",
        "{'input':'[{\\'role\\':\\'user\\',\\'content\\':\\'a\\'},{\\'role\\':\\'assistant\\',\\'content\\':\\'b\\'},{\\'role\\':\\'user\\',\\'content\\':\\'c\\'}]'}",
        "{'question':'c','chat_history':[{'role':'user','content':'a'},{'role':'assistant','content':'b'}]}",
        "{'question':'c','chat_history':[['a','b']]}",
        "{'question':'c','history':[['human','a'],['ai','b']]}",
        "{'query':'c','chat_history':[{'inputs':{'question':'a'},'outputs':{'answer':'b'}}]}",
        "{'input':'c','messages':[{'from':'human','value':'a'},{'from':'gpt','value':'b'},{'from':'human','value':'c'}]}",
        "{'input':'c','chat_history':[{'lc':1,'type':'constructor','id':['x','HumanMessage'],'kwargs':{'content':'a'}},{'type':'ai','data':{'content':'b'}}]}"
      })
  void historyThenQuestionReachTargetAndJudge(String inputs) {
    JsonNode chat =
        json(
            "[{'role':'user','content':'a'},{'role':'assistant','content':'b'},{'role':'user','content':'c'}]");

    assertThat(ask("openai", inputs, null, null).evidence().warnings()).isEmpty();
    assertThat(sent().get("messages")).isEqualTo(chat);
    assertThat(judged().get("conversation")).isEqualTo(chat);
  }

  @Test
  void inputWithNoPlaceInAChatIsNamed() {
    Result result =
        ask("openai", "{'messages':[{'role':'user','content':'a'}],'user_id':7}", null, null);

    assertThat(sent()).isEqualTo(json("{'messages':[{'role':'user','content':'a'}]}"));
    assertThat(result.evidence().warnings()).singleElement().asString().contains("[user_id]");
  }

  @ParameterizedTest
  @ValueSource(strings = {TOOL_CHAT, TOOL_CHAT_OF_ANTHROPIC})
  void toolsAndTheirResultsAreTranslatedBothWays(String inputs) {
    ask("openai", inputs, null, null);
    assertThat(sent()).isEqualTo(json(TOOL_CHAT));

    ask("anthropic", inputs, null, null);
    assertThat(sent()).isEqualTo(json(TOOL_CHAT_OF_ANTHROPIC));
  }

  @Test
  void sdksRefuseWhatIsNotTranslated() {
    String untranslated =
        Json.write(((ObjectNode) json(TOOL_CHAT)).put("model", "m").put("max_tokens", 1));

    assertThatThrownBy(() -> validate("/messages", untranslated))
        .hasMessageContaining("`content` is null");
    assertThatThrownBy(
            () ->
                validate(
                    "/chat/completions", "{\"model\":\"m\",\"messages\":[{\"type\":\"human\"}]}"))
        .hasMessageContaining("MessageParam");
  }

  @Test
  void judgesRequestToAnthropicIsValid() {
    target.answerWith(
        request ->
            TestRun.reply(
                200,
                "{'content':[{'type':'text','text':'{\\'reason\\':\\'r\\',\\'score\\':1}'}]}"));

    assertThat(TestRun.judgedBy(TestRun.model("anthropic", target, attempts(1))).result().outcome())
        .isEqualTo(Outcome.PASSED);
    assertThat(sent().has("output_config")).isTrue();
  }

  @Test
  void turnsAreAskedInTurnAndTheJudgeSeesAllThatTheTargetDid() {
    Result result = ask("openai", "{'turns':['Name a depot.','And another?']}", "Be brief.", null);

    JsonNode chat =
        json(
            "[{'role':'user','content':'Name a depot.'},{'role':'assistant','content':'Reply"
                + " 2'},{'role':'user','content':'And another?'}]");
    assertThat(target.requests()).hasSize(2);
    assertThat(result.answer()).isEqualTo("Reply 4");
    assertThat(result.evidence().usage()).isEqualTo(new Tokens(14, 6));
    assertThat(judged().get("conversation")).isEqualTo(chat);
    assertThat(judged().get("system_prompt").asText()).isEqualTo("Be brief.");
  }

  @Test
  void promptComesAfterTheHistory() {
    ask("openai", "{'question':'c','chat_history':[['a','b']]}", null, "Q: {{input}}");

    assertThat(sent().findValuesAsText("content")).containsExactly("a", "b", "Q: c");
    assertThat(judged().get("conversation")).isEqualTo(sent().get("messages"));
  }

  @ParameterizedTest
  @CsvSource({
    "openai, /messages/0/content/1/image_url/url, data:image/png",
    "anthropic, /messages/0/content/1/source/data, QUJD"
  })
  void imageIsAPartForTheTargetAndIsLeftOutForTheJudge(String type, String place, String start) {
    Result result = ask(type, "{'question':'What is it?','photo':'" + IMAGE + "'}", null, null);

    assertThat(sent().at(place).asText()).startsWith(start);
    assertThat(sent().at("/messages/0/content/0/text").asText()).isEqualTo("What is it?");
    assertThat(judge.bodies().get(0))
        .doesNotContain("QUJD")
        .contains("image/png of 4 kB, left out");
    assertThat(result.evidence().warnings()).singleElement().asString().contains("left out");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"q": {{input}}} | true | /q
          {"chat": {{messages}}} | false | /chat/2/content
          """)
  void serviceThatIsNotSentTheHistoryIsWarnedOf(String body, boolean warned, String question) {
    target.answerWith(request -> TestRun.reply(200, "Paris"));
    Result result =
        ask(
            TestRun.service(target.url(), attempts(1), new Template(body), Optional.empty()),
            "{'turns':['a','b']}");

    assertThat(sent().at(question).asText()).isEqualTo("b");
    assertThat(result.evidence().warnings()).hasSize(warned ? 1 : 0);
  }
}
