package dev.evalsync.judge.targets;

import static dev.evalsync.judge.TestRun.attempts;
import static dev.evalsync.judge.TestRun.reply;
import static dev.evalsync.judge.TestRun.rows;
import static dev.evalsync.judge.TestRun.service;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.http.Network;
import dev.evalsync.http.ServerAddress;
import dev.evalsync.judge.TestRun;
import dev.evalsync.judge.models.CallPolicy;
import dev.evalsync.judge.models.Endpoint;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TargetsTest {
  @TempDir Path folder;

  private static Result result(Target target, String inputs) {
    return TestRun.of(target)
        .score(rows("{'id':'a','inputs':" + inputs + ",'expected':'Paris','notes':'private'}"))
        .get(0);
  }

  private static Target chat(String type, LocalServer server, String system, String prompt) {
    return new ChatTarget(
        TestRun.chatModel(TestRun.model(type, server, attempts(1))),
        Optional.ofNullable(system).map(PromptText::of),
        Optional.ofNullable(prompt).map(PromptText::of));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          {'question':'Where?'} | | | [{'role':'user','content':'Where?'}]
          {'messages':[{'role':'system','content':'s'},{'role':'user','content':'u'}]} | | | [{'role':'system','content':'s'},{'role':'user','content':'u'}]
          {'a':1,'b':2} | | | [{'role':'user','content':'{\\'a\\':1,\\'b\\':2}'}]
          {'a':'{{b}} $1','b':2} | s | {{a}}/{{ inputs.b }} | [{'role':'system','content':'s'},{'role':'user','content':'{{b}} $1/2'}]
          """)
  void chatTargetGetsOnlyTheInputs(String inputs, String system, String prompt, String messages) {
    try (LocalServer server = new LocalServer(request -> LocalServer.completion("Paris"))) {
      assertThat(result(chat("openai", server, system, prompt), inputs).outcome())
          .isEqualTo(Outcome.PASSED);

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
      Result result =
          TestRun.of(chat("anthropic", server, "Be brief.", null))
              .score(
                  rows(
                      "{'input':'Price?','metadata':{'expected_behavior':'Should call"
                          + " get_quote'}}"))
              .get(0);

      assertThat(result.reason()).isEqualTo("The answer calls \"get_quote\".");
      assertThat(server.requests().get(0).json().get("system").asText()).isEqualTo("Be brief.");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void httpTargetEscapesValuesAndFollowsItsPaths(boolean asJson) {
    try (LocalServer server =
        new LocalServer(
            request ->
                reply(
                    200,
                    "{'data':[{'text':'Paris, since 987'}],'docs':[{'t':'Paris'},{'t':'987'}]}"))) {
      Template body =
          asJson
              ? Template.ofJson(Json.object().put("q", "Q: {{text}}").put("n", "{{n}}"))
              : new Template("{\"q\": \"Q: {{text}}\", \"n\": {{n}}}");
      ServerAddress address =
          ServerAddress.of(URI.create(server.url())).withSecretHeader("X-Key", "", TestRun.KEY);
      Endpoint endpoint =
          new Endpoints(Network.DIRECT)
              .open("target", address, Optional.empty(), attempts(1), body::sample);
      Target target =
          new HttpTarget(
              endpoint,
              body,
              new ReplyReader(
                  Optional.of(ValuePath.of("data[0].text")),
                  ValuePath.of("docs[*].t"),
                  ValuePath.of("tool_calls")));
      Result result = result(target, "{'text':'a \\'b\\', \\\\ \\n','n':1.50}");

      assertThat(result.reason()).contains("gives the reference", "has support");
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
          {{inputs}} | text | unreadable | has the keys [output]
          {"q": "{{question}}"} | | missing_input | inputs are [input]
          """)
  void httpTargetSaysWhatIsMissing(String body, String answerPath, String cause, String reason) {
    try (LocalServer server = new LocalServer(request -> reply(200, "{'output':'Paris'}"))) {
      Result result =
          result(
              service(
                  server.url(), attempts(1), new Template(body), Optional.ofNullable(answerPath)),
              "{'input':'q'}");

      assertThat(result.cause()).isEqualTo(cause);
      assertThat(result.reason()).contains(reason);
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
      CallPolicy policy =
          CallPolicy.of(Duration.ofSeconds(sent == 0 ? 1 : 60), 1, Optional.empty());
      Target target =
          service(
              "http://127.0.0.1:" + server.getLocalPort(),
              policy,
              new Template("{{inputs}}"),
              Optional.empty());

      assertThat(result(target, "{'input':'q'}").cause()).isEqualTo(cause);
      assertThat(hungUp.get(1, TimeUnit.MINUTES)).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          cat | false | answer | Paris; $(exit 1)
          cat | true | answer | {"input":"Paris; $(exit 1)"}
          echo + $HOME * | false | answer | $HOME *
          echo + {"answer":"Paris","context":["x"]} | false | answer | Paris
          sh + -c + echo broken >&2; exit 4 | false | reason | The target failed. sh exited with 4. broken
          """)
  void commandTargetRunsWithNoShell(String command, boolean json, String key, String value) {
    Target target =
        new CommandTarget(
            List.of(command.split(" \\+ ")),
            folder,
            Duration.ofMinutes(1),
            json,
            ReplyReader.USUAL);
    Result result = result(target, "{'input':'Paris; $(exit 1)'}");

    assertThat(key.equals("answer") ? result.answer() : result.reason()).isEqualTo(value);
  }

  @Test
  void timeOutKillsTheCommandAndItsChildren() {
    List<String> command = List.of("sh", "-c", "sleep 600 & echo $! > child; wait");
    Result result =
        result(
            new CommandTarget(command, folder, Duration.ofSeconds(1), false, ReplyReader.USUAL),
            "{'input':'q'}");

    assertThat(result.cause()).isEqualTo("timeout");
    long child = Long.parseLong(TestFiles.read(folder.resolve("child")).strip());
    // A process that is dead, but not yet collected by its parent, has no command.
    Api.eventually(
        () ->
            assertThat(ProcessHandle.of(child).flatMap(process -> process.info().command()))
                .isEmpty());
  }

  @Test
  void commandThatCannotStartStopsTheRun() {
    Target target =
        new CommandTarget(
            List.of("./no-such-program"), folder, Duration.ofMinutes(1), false, ReplyReader.USUAL);

    assertThatThrownBy(() -> result(target, "{'input':'q'}"))
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("can't be run");
  }

  @Test
  void promptThatLeavesOutTheQuestionIsReported() {
    try (LocalServer server = new LocalServer(request -> LocalServer.completion("Paris"))) {
      assertThat(result(chat("openai", server, null, "Answer {q}"), "{'q':'Where?'}"))
          .asString()
          .contains("question was not sent");
      assertThat(result(chat("openai", server, null, "Answer {{q}}"), "{'q':'Where?'}"))
          .asString()
          .doesNotContain("not sent");
    }
  }
}
