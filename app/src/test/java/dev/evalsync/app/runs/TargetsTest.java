package dev.evalsync.app.runs;

import static dev.evalsync.app.runs.Project.reply;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.testing.Cli;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TargetsTest {
  @TempDir Path folder;

  private Project project(String config, String inputs) {
    return new Project(folder)
        .config(config)
        .write(
            "rows.jsonl",
            "{'id':'a','inputs':" + inputs + ",'expected':'Paris','notes':'private'}");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {'question':'Where?'} | ~~ | [{'role':'user','content':'Where?'}]
          {'messages':[{'role':'system','content':'s'},{'role':'user','content':'u'}]} | ~~ | [{'role':'system','content':'s'},{'role':'user','content':'u'}]
          {'a':1,'b':2} | ~~ | [{'role':'user','content':'{\\'a\\':1,\\'b\\':2}'}]
          {'a':'{{b}} $1','b':2} | , system: s, prompt: "{{a}}/{{ inputs.b }}" | [{'role':'system','content':'s'},{'role':'user','content':'{{b}} $1/2'}]
          """)
  void chatTargetGetsOnlyTheInputs(String inputs, String more, String messages) {
    try (LocalServer server = new LocalServer(request -> LocalServer.completion("Paris"))) {
      assertThat(
              project(Project.model("target", "openai", server, more), inputs)
                  .result()
                  .get("outcome")
                  .asText())
          .isEqualTo("passed");

      assertThat(server.requests().get(0).json())
          .isEqualTo(
              Api.json("{\"model\":\"m\",\"messages\":" + messages.replace('\'', '"') + "}"));
    }
  }

  @Test
  void anthropicTargetsToolCallsReachTheJudge() {
    try (LocalServer server =
        new LocalServer(
            request ->
                reply(200, "{'content':[{'type':'tool_use','name':'get_quote','input':{}}]}"))) {
      JsonNode result =
          new Project(folder)
              .config(Project.model("target", "anthropic", server, ", system: Be brief."))
              .write("rows.jsonl", "{'input':'Price?','notes':'Should call get_quote'}")
              .result();

      assertThat(result.get("reason").asText()).isEqualTo("The answer calls \"get_quote\".");
      assertThat(server.requests().get(0).json().get("system").asText()).isEqualTo("Be brief.");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"{q: 'Q: {{text}}', n: '{{n}}'}", "'{\"q\": \"Q: {{text}}\", \"n\": {{n}}}'"})
  void httpTargetEscapesValuesAndFollowsItsPaths(String body) {
    try (LocalServer server =
        new LocalServer(
            request ->
                reply(
                    200,
                    "{'data':[{'text':'Paris, since 987'}],'docs':[{'t':'Paris'},{'t':'987'}]}"))) {
      String config =
          "target: {type: http, url: '%s/ask', body: %s, response_path: 'data[0].text',"
              + " context_path: 'docs[*].t', headers_env: {X-Key: KEY}}";
      JsonNode result =
          project(config.formatted(server.url(), body), "{'text':'a \\'b\\', \\\\ \\n','n':1.50}")
              .result();

      assertThat(result.get("reason").asText())
          .contains("gives the reference", "has support", "987");
      assertThat(server.requests().get(0).json())
          .isEqualTo(Api.json("{\"q\":\"Q: a \\\"b\\\", \\\\ \\n\",\"n\":1.50}"));
      assertThat(server.requests().get(0).headers().getFirst("X-Key")).isEqualTo("sk-hush");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          response_path: text | unreadable | has the keys [output]
          body: {q: '{{question}}'} | missing_input | inputs are [input]
          """)
  void httpTargetSaysWhatIsMissing(String setting, String cause, String reason) {
    try (LocalServer server = new LocalServer(request -> reply(200, "{'output':'Paris'}"))) {
      JsonNode result =
          project(
                  "target: {type: http, url: '" + server.url() + "', " + setting + "}",
                  "{'input':'q'}")
              .result();

      assertThat(result.get("cause").asText()).isEqualTo(cause);
      assertThat(result.get("reason").asText()).contains(reason);
    }
  }

  @ParameterizedTest
  @CsvSource({"100, 0, timeout", "17000000, 17000000, too_large"})
  void replyIsBoundedInTimeAndSize(int promised, int sent, String cause) throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      CompletableFuture<Boolean> hungUp =
          CompletableFuture.supplyAsync(
              () -> {
                try (Socket client = server.accept()) {
                  client
                      .getOutputStream()
                      .write(
                          ("HTTP/1.1 200 OK\r\nContent-Length: "
                                  + promised
                                  + "\r\n\r\n"
                                  + "x".repeat(sent))
                              .getBytes(UTF_8));
                  return client.getInputStream().readAllBytes().length > 0;
                } catch (IOException e) {
                  return true;
                }
              });
      String config =
          "target: {type: http, url: 'http://127.0.0.1:%d', attempts: 1, timeout: %s}"
              .formatted(server.getLocalPort(), sent == 0 ? "1s" : "1m");

      assertThat(project(config, "{'input':'q'}").result().get("cause").asText()).isEqualTo(cause);
      assertThat(hungUp.get(1, TimeUnit.MINUTES)).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          [cat] | answer | Paris; $(exit 1)
          [cat], stdin: json | answer | {"input":"Paris; $(exit 1)"}
          [echo, '$HOME *'] | answer | $HOME *
          [echo, '{"answer":"Paris","context":["x"]}'] | answer | Paris
          [sh, -c, 'echo broken >&2; exit 4'] | reason | The target failed. sh exited with 4. broken
          """)
  void commandTargetRunsWithNoShell(String command, String key, String value) {
    assertThat(
            project(
                    "target: {type: command, command: " + command + "}",
                    "{'input':'Paris; $(exit 1)'}")
                .result()
                .get(key)
                .asText())
        .isEqualTo(value);
  }

  @Test
  void timeOutKillsTheCommandAndItsChildren() {
    JsonNode result =
        project(
                "target: {type: command, command: [sh, -c, 'sleep 600 & echo $! > child; wait'],"
                    + " timeout: 1s}",
                "{'input':'q'}")
            .result();

    assertThat(result.get("cause").asText()).isEqualTo("timeout");
    long child = Long.parseLong(TestFiles.read(folder.resolve("child")).strip());
    // A process that is dead, but not yet collected by its parent, has no command.
    Api.eventually(
        () ->
            assertThat(ProcessHandle.of(child).flatMap(process -> process.info().command()))
                .isEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          target: {type: command, command: python agent.py} | 2 | must be a list
          target: {type: command, command: [./no-such-program]} | 3 | can't be run
          target: {type: http, url: 'http://127.0.0.1', headers: {Authorization: sk-hush}} | 2 | headers_env
          target: {type: http, url: 'http://127.0.0.1', headers_env: {X-Key: UNSET}} | 2 | UNSET is not set
          target: {type: http, url: 'http://127.0.0.1', body: 'q={{input}}'} | 2 | must be JSON
          target: {type: recorded, file: rows.jsonl} | 2 | rows.jsonl:1: A line needs
          judge: {model: m} | 2 | judge.type is missing
          judge: {typ: openai, model: m} | 2 | Did you mean type?
          judge: {base_url: x, modle: m} | 2 | Did you mean model?
          judge: {type: local, model: m} | 2 | judge.model is for a model
          judge: {type: ollama, model: m} | 2 | must be openai for this server
          target: {tpye: recorded, file: a} | 2 | Did you mean type?
          grader: exact | 2 | Use one of llm_judge, contains
          plugins: [gone.jar] | 2 | There is no file
          """)
  void badSettingIsNamed(String config, int exit, String message) {
    Cli run = project(config, "{'input':'q'}").run();

    assertThat(run.exit()).isEqualTo(exit);
    assertThat(run.err()).contains(message).doesNotContain("sk-hush");
  }
}
