package dev.evalsync.judge.models;

import static dev.evalsync.judge.TestRun.PASS;
import static dev.evalsync.judge.TestRun.attempts;
import static dev.evalsync.judge.TestRun.reply;
import static dev.evalsync.judge.TestRun.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.judge.TestRun;
import dev.evalsync.judge.targets.AnswerShape;
import dev.evalsync.judge.targets.ChatTarget;
import dev.evalsync.judge.targets.Reply;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.judge.targets.Template;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Outcome;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.LocalServer.Request;
import dev.evalsync.testkit.LocalServer.Response;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a run makes of a server's failures: an outage, a wait, or one row's error. */
class ServerFailuresTest {
  private final LocalServer server = LocalServer.passingJudge();

  @AfterEach
  void stop() {
    server.close();
  }

  private TestRun judgedBy(CallPolicy policy, Function<Request, Response> handler) {
    server.answerWith(handler);
    return TestRun.judgedBy(TestRun.model("openai", server, policy));
  }

  private TestRun targetIs(Function<Request, Response> handler) {
    server.answerWith(handler);
    return TestRun.of(
        TestRun.service(server.url(), attempts(1), new Template("{{inputs}}"), Optional.empty()));
  }

  @ParameterizedTest
  @CsvSource({
    "400, API key not valid",
    "400, Budget has been exceeded",
    "422, nein",
    "418, teapot",
    "500, oops",
    "200, <html>Sign in"
  })
  void failureThatEveryRequestSharesStopsTheRunEarly(int status, String words) {
    AtomicInteger asked = new AtomicInteger();
    TestRun run = judgedBy(attempts(1), request -> reply(status, words));
    run.target = asking -> Optional.of(Reply.of("Answer " + asked.incrementAndGet()));

    assertThatThrownBy(() -> run.score(rows(40)))
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContainingAll("Every request", words);
    assertThat(asked).hasValue(5);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 503})
  void sharedFailureStopsEvenAShortRun(int status) {
    assertThatThrownBy(() -> judgedBy(attempts(1), request -> reply(status, "no")).score(rows(2)))
        .isInstanceOf(CannotFinishException.class);
    assertThatThrownBy(() -> targetIs(request -> reply(status, "no")).score(rows(2)))
        .isInstanceOf(CannotFinishException.class);
  }

  @Test
  void failureThatBeginsHalfwayStopsTheRun() {
    TestRun run =
        judgedBy(
            attempts(1),
            request ->
                server.requests().size() > 10 ? reply(400, "spent") : LocalServer.completion(PASS));

    assertThatThrownBy(() -> run.score(rows(40))).hasMessageContaining("Every request");
    assertThat(server.requests()).hasSizeLessThan(20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"q0", "q9", "q[0-7]", "q[2-9]", "q\\d"})
  void badRowsErrorAloneWhileTheServerAnswersOthers(String bad) {
    TestRun run =
        judgedBy(
            attempts(1),
            request ->
                request.body().matches(".*\"" + bad + "\\\\\".*")
                    ? reply(400, "too long")
                    : LocalServer.completion(PASS));

    assertThat(run.outcomes(rows(10)))
        .isEqualTo(
            IntStream.range(0, 10)
                .mapToObj(i -> ("q" + i).matches(bad) ? "rejected" : "passed")
                .toList());
  }

  @Test
  void quickFailuresAreNoOutageWhileAnEarlierRequestIsUnderWay() {
    CompletableFuture<Boolean> slowSent = new CompletableFuture<>();
    TestRun run =
        targetIs(
            request -> {
              if (!request.body().contains("q0")) {
                slowSent.join();
                return reply(422, "no");
              }
              slowSent.complete(true);
              Api.eventually(
                  () -> assertThat(server.bodies()).anyMatch(body -> body.contains("q5")));
              return reply(200, "Paris");
            });
    run.concurrency = 2;

    assertThat(run.outcomes(rows(10))).startsWith("passed").containsOnly("passed", "rejected");
  }

  @Test
  void serviceThatRefusesOneRowAndThePingIsNotDown() {
    Target target = targetIs(request -> reply(422, "no")).target;

    assertThatThrownBy(
            () ->
                target.answer(
                    new Target.Request("a", Json.object().put("input", "a"), 0, AnswerShape.TEXT)))
        .isInstanceOfSatisfying(
            CallFailedException.class, e -> assertThat(e.serverAnswersOthers()).isTrue());
    assertThatThrownBy(
            () ->
                target.answer(
                    new Target.Request("b", Json.object().put("input", "b"), 0, AnswerShape.TEXT)))
        .isInstanceOfSatisfying(
            CallFailedException.class, e -> assertThat(e.serverAnswersOthers()).isFalse());
  }

  @Test
  void serviceThatRefusesThePingAndTheFirstRowsStillGetsTheRest() {
    TestRun run =
        targetIs(
            request ->
                request.body().matches(".*q1\\d.*") ? reply(200, "Paris") : reply(422, "unknown"));
    List<String> outcomes = run.outcomes(rows(20));
    assertThat(outcomes.subList(0, 10)).containsOnly("rejected");
    assertThat(outcomes.subList(10, 20)).containsOnly("passed");
  }

  @ParameterizedTest
  @CsvSource({
    "403, row refused, q0",
    "403, row refused, q1",
    "400, Why is my credit balance is too low?, q1"
  })
  void refusalOfOneRowIsNoOutageWhateverItsWords(int status, String words, String row) {
    TestRun run =
        judgedBy(
            attempts(1),
            request ->
                request.body().contains(row) ? reply(status, words) : LocalServer.completion(PASS));
    assertThat(run.score(rows(3)))
        .filteredOn(result -> result.outcome() != Outcome.PASSED)
        .singleElement()
        .extracting(Result::reason)
        .asString()
        .contains(words)
        .doesNotContain("key", "quota");
  }

  @Test
  void oversizeReplyToEveryRequestIsAnOutage() {
    Response huge = new Response(200, "x".repeat(17 << 20));
    assertThatThrownBy(() -> judgedBy(attempts(4), request -> huge).score(rows(2)))
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("more than 16 MB");
  }

  @Test
  void retiredModelIsNamed() {
    assertThatThrownBy(() -> judgedBy(attempts(4), request -> reply(404, "{}")).score(rows(5)))
        .isInstanceOf(CannotFinishException.class)
        .hasMessageContaining("The model \"m\" was not found");
    assertThat(server.requests()).hasSize(1);
  }

  @Test
  void refusalWithNoKeySaysHowToNameOne() {
    server.answerWith(request -> reply(401, "{}"));
    ModelSettings noKey =
        new ModelSettings(
            Provider.OPENAI,
            URI.create(server.url()),
            "m",
            Optional.empty(),
            ExtraHeaders.NONE,
            Json.object(),
            attempts(1),
            Optional.empty());

    assertThatThrownBy(() -> TestRun.judgedBy(noKey).result())
        .hasMessageContainingAll("No key was sent", "api_key_env");
    assertThatThrownBy(() -> targetIs(request -> reply(401, "{}")).result())
        .hasMessageContainingAll("No key was sent", "headers_env");
  }

  @Test
  void rateLimitReachesTheCallerOnceWithTheWaitFromItsBody() {
    server.answerWith(request -> reply(429, "{'error':{'details':[{'retryDelay':'41s'}]}}"));
    ChatModel model = TestRun.chatModel(TestRun.model("openai", server, attempts(4)));

    assertThatThrownBy(() -> model.complete(ChatRequest.of(List.of(), Json.object())))
        .isInstanceOfSatisfying(
            CallFailedException.class,
            e -> {
              assertThat(e.blame()).isEqualTo(CallFailedException.Blame.BUSY);
              assertThat(e.backOff(1)).isBetween(Duration.ofSeconds(20), Duration.ofSeconds(41));
            });
    assertThat(server.requests()).hasSize(1);
  }

  @Test
  void rateLimitIsWaitedOutBeyondTheAttempts() {
    TestRun run =
        judgedBy(
            attempts(1),
            request ->
                server.requests().size() <= 3
                    ? reply(429, "{'retryDelay':'0.1s'}")
                    : LocalServer.completion(PASS));

    assertThat(run.outcomes(rows(3))).containsOnly("passed");
  }

  @Test
  void rateLimitThatNeverEndsIsAnOutageUnlessItIsOneRows() {
    CallPolicy impatient =
        new CallPolicy(Duration.ofMinutes(1), 1, Duration.ofMillis(100), Optional.empty());

    assertThatThrownBy(() -> judgedBy(impatient, request -> reply(429, "{}")).score(rows(9)))
        .isInstanceOf(CannotFinishException.class);
    assertThatThrownBy(
            () -> judgedBy(attempts(4), request -> reply(429, "Try again in 7h2m.")).result())
        .isInstanceOf(CannotFinishException.class);
    assertThat(
            judgedBy(
                    impatient,
                    request ->
                        request.body().contains("q1")
                            ? reply(429, "{}")
                            : LocalServer.completion(PASS))
                .outcomes(rows(3)))
        .containsExactly("passed", "rate_limited", "passed");
  }

  @ParameterizedTest
  @CsvSource({
    "'The depot in Gdansk opens at nine. ', 3000, 2050, prompt_cut",
    "'The depot in Gdansk opens at nine. ', 1000, 4096, prompt_cut",
    "仓库每天早上九点开门, 3000, 2050, prompt_cut",
    "'The depot in Gdansk opens at nine. ', 3000, 24000, passed",
    "'The depot in Gdansk opens at nine. ', 3000, 0, passed",
    "'internationalization responsibilities ', 800, 2409, passed",
    "'-----------------------------------', 3000, 2050, passed"
  })
  void promptThatTheServerCutIsAnError(String sentence, int times, int tokensRead, String outcome) {
    Response reply =
        new Response(
            200,
            LocalServer.completion(PASS)
                .body()
                .replace("\"prompt_tokens\":7", "\"prompt_tokens\":" + tokensRead));
    List<Example> row = rows("{'input':'" + sentence.repeat(times) + "','expected':'fine'}");
    TestRun judged = judgedBy(attempts(1), request -> reply);
    TestRun answered =
        TestRun.of(
            new ChatTarget(
                TestRun.chatModel(TestRun.model("openai", server, attempts(1))),
                Optional.empty(),
                Optional.empty()));

    assertThat(judged.outcomes(row)).containsExactly(outcome);
    assertThat(judged.spending.usage().calls()).isEqualTo(1);
    assertThat(answered.outcomes(row)).containsExactly(outcome);
  }
}
