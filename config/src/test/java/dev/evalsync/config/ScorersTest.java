package dev.evalsync.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.formats.config.Section;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.scoring.ScoringContext;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Secret;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The keys about targets and graders, from the file to the request. */
class ScorersTest {
  private static final Map<String, String> VARIABLES =
      Map.of("KEY", "sk-hush", "GATEWAY", "Bearer gate-key");
  private static final String ANY_REPLY =
      "{'choices':[{'message':{'content':'Paris'}}],'data':[{'embedding':[1]},{'embedding':[1]}],'text':'Paris,"
          + " since 987','docs':['Paris','987']}";

  private final LocalServer server =
      new LocalServer(request -> new LocalServer.Response(200, ANY_REPLY.replace('\'', '"')));
  @TempDir Path folder;

  @AfterEach
  void stop() {
    server.close();
  }

  private Result score(String yaml) {
    Path file = TestFiles.write(folder.resolve("evalsync.yml"), yaml.replace("URL", server.url()));
    Config config = Config.read(Section.read(file, name -> new Secret(name, VARIABLES.get(name))));
    Example row =
        new Example(
            "a",
            Json.object().put("input", "q"),
            Json.object().put("expected", "Paris"),
            Json.object(),
            List.of());
    TestFiles.write(folder.resolve("rows.jsonl"), Json.write(row.toJson()));
    Scorer scorer =
        new Scorers(config, line -> {}).of(config.defaults().target(), config.defaults().grading());
    return scorer
        .score(row, 1, null, ScoringContext.plain(), Runnable::run)
        .join()
        .results()
        .get(0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "target: {type: openai, %s}",
        "{judge: {type: openai, %s}, target: {type: command, command: [cat]}}",
        "{embeddings: {type: openai, %s}, grader: semantic_similarity, target: {type: command,"
            + " command: [cat]}}"
      })
  void headersAreSentAndAuthorizationReplacesAzuresKey(String yaml) {
    score(
        yaml.formatted(
            "base_url: 'URL/openai/deployments/d', model: m, api_key_env: KEY, headers: {X-Team:"
                + " a}, headers_env: {authorization: GATEWAY}"));

    assertThat(server.requests())
        .isNotEmpty()
        .allSatisfy(
            request -> {
              assertThat(request.headers().get("X-Team")).containsExactly("a");
              assertThat(request.headers().get("Authorization")).containsExactly("Bearer gate-key");
              assertThat(request.headers().get("api-key")).isNull();
            });
  }

  @Test
  void tokenThatTheServerRepeatsWithoutItsSchemeIsRemoved() {
    server.answerWith(request -> new LocalServer.Response(401, "bad token gate-key"));

    assertThatThrownBy(
            () ->
                score(
                    "target: {type: openai, base_url: 'URL', model: m, headers_env: {Authorization:"
                        + " GATEWAY}}"))
        .hasMessageContaining("bad token $GATEWAY");
  }

  @Test
  void chatTargetTakesItsPromptsAndParameters() {
    score(
        "target: {type: anthropic, base_url: 'URL', model: m, system: s, prompt: 'Q: {{input}}',"
            + " parameters: {seed: 7, max_tokens: null}}");

    assertThat(server.requests().get(0).json())
        .isEqualTo(
            Api.json(
                "{'model':'m','system':'s','messages':[{'role':'user','content':'Q: q'}],'seed':7}"
                    .replace('\'', '"')));
  }

  @ParameterizedTest
  @ValueSource(strings = {"{q: '{{input}}'}", "'{\"q\": {{input}}}'"})
  void httpTargetTakesItsBodyPathsAndHeaders(String body) {
    Result result =
        score(
            "target: {type: http, url: 'URL', body: "
                + body
                + ", response_path: text, context_path: docs, headers_env: {X-Key: KEY}}");

    assertThat(result.reason()).contains("gives the reference", "has support");
    assertThat(server.requests().get(0).json()).isEqualTo(Json.object().put("q", "q"));
    assertThat(server.requests().get(0).headers().getFirst("X-Key")).isEqualTo("sk-hush");
  }

  @Test
  void commandTakesJsonAndJudgeTakesItsPrompt() {
    TestFiles.write(folder.resolve("prompt.txt"), "Grade like a lawyer.");

    Result result =
        score(
            "{target: {type: command, command: [cat], stdin: json}, judge: {type: openai, base_url:"
                + " 'URL', model: m, prompt: prompt.txt}}");

    assertThat(result.answer()).isEqualTo("{\"input\":\"q\"}");
    assertThat(server.bodies().get(0)).contains("Grade like a lawyer.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          target: {type: command, command: python agent.py} | must be a list
          target: {type: http, url: 'http://127.0.0.1', headers: {Authorization: sk-hush}} | headers_env
          target: {type: http, url: 'http://127.0.0.1', headers_env: {X-Key: UNSET}} | UNSET is not set
          target: {type: http, url: 'http://127.0.0.1', body: 'q={{input}}'} | must be JSON
          target: {type: recorded, file: rows.jsonl} | rows.jsonl:1: A line needs
          judge: {model: m} | judge.type is missing
          judge: {typ: openai, model: m} | Did you mean type?
          judge: {base_url: x, modle: m} | Did you mean model?
          judge: {type: local, model: m} | judge.model is for a model
          judge: {type: ollama, model: m} | must be openai for this server
          target: {tpye: recorded, file: a} | Did you mean type?
          judge: {type: openai, model: m, headers: {api-key: sk-hush}} | judge.headers.api-key is a secret
          judge: {type: openai, model: m, headers: {Host: other}} | not a header that can be set
          embeddings: {type: anthropic, model: m} | must be one of openai
          judge: {type: gemini, model: m} | must be one of local, openai, anthropic
          grader: exact | Use one of llm_judge, checks
          plugins: [gone.jar] | There is no file
          """)
  void badSettingIsNamed(String yaml, String message) {
    assertThatThrownBy(() -> score(yaml))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("sk-hush");
  }
}
