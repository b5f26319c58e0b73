package dev.evalsync.judge.targets;

import static dev.evalsync.judge.TestRun.rows;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.evalsync.judge.TestRun;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.Result;
import dev.evalsync.schemas.runs.TestedVersion;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Functions and persistent commands, in real interpreters. */
class FunctionsTest {
  private static final String PYTHON =
      """
      import asyncio, dataclasses, os, subprocess, sys, threading, time
      print("loaded")
      together = threading.Barrier(4)
      arrived = []

      @dataclasses.dataclass
      class Passage:
          text: str

      def answer(question):
          print('{"answer": "Paris"}', end="")
          os.system("echo Paris")
          if question == "throw":
              return {}["missing"]
          if question == "die":
              os._exit(9)
          if question == "hang":
              time.sleep(600)
          if question == "child":
              return str(subprocess.Popen(["sleep", "600"]).pid)
          if question == "meet":
              together.wait(60)
          if question == "rich":
              return {"answer": "Łódź", "context": [Passage("p")], "cost": 0.25, "score": float("nan")}
          return question if isinstance(question, str) else "mapping " + question["b"]

      async def later(question):
          if question == "block":
              time.sleep(600)
          arrived.append(question)
          while question == "meet" and len(arrived) < 4:
              await asyncio.sleep(0.01)
          return question

      def pieces(question):
          yield from ["Pa", "ris"]

      class Opaque:
          def __repr__(self):
              return "Result(docs=['Paris'])"
      def odd(question):
          return Opaque() if question == "opaque" else b"Lyon"
      def commit(question):
          return os.environ["EVALSYNC_REVISION"]

      def where(question):
          return threading.current_thread().name
      """;
  private static final String NODE =
      """
      import { execSync, spawn } from "node:child_process";
      console.log("loaded");
      let arrived = 0;
      const pause = (ms) => new Promise((wake) => setTimeout(wake, ms));

      export function answer(question) {
        process.stdout.write('{"answer": "Paris"}');
        execSync("printf Paris", { stdio: ["ignore", "inherit", "inherit"] });
        if (question === "throw") return question.missing.deeper;
        if (question === "die") process.exit(9);
        if (question === "hang") return pause(600000);
        if (question === "child") return String(spawn("sleep", ["600"]).pid);
        if (question === "meet") return later(question);
        if (question === "rich") return { answer: "Łódź", context: [{ text: "p" }], cost: 0.25, score: NaN };
        return typeof question === "string" ? question : "mapping " + question.b;
      }

      export async function later(question) {
        while (question === "block");
        for (arrived++; question === "meet" && arrived < 4; ) await pause(10);
        return question;
      }

      export const odd = (q) => (q === "opaque" ? { answer: Promise.reject(new Error("no")) } : Buffer.from("Lyon"));
      export const commit = () => pause(5).then(() => process.env.EVALSYNC_REVISION);

      export async function* pieces() {
        yield* ["Pa", "ris"];
      }
      """;

  @TempDir Path folder;
  private final List<String> log = new CopyOnWriteArrayList<>();
  private final List<Target> opened = new ArrayList<>();

  @AfterEach
  void close() {
    opened.forEach(Target::close);
  }

  private PersistentTarget.Settings settings(int seconds, int threads) {
    return new PersistentTarget.Settings(
        folder, Duration.ofSeconds(seconds), threads, ReplyReader.USUAL);
  }

  private Target open(FunctionHost host, String name, PersistentTarget.Settings settings) {
    boolean python = host == FunctionHost.PYTHON;
    Programs.need(python ? "python3" : "node");
    TestFiles.write(folder.resolve(python ? "agent.py" : "agent.mjs"), python ? PYTHON : NODE);
    opened.add(
        host.open(
            python ? "python3" : "node",
            (python ? "agent:" : "./agent.mjs:") + name,
            settings,
            log::add));
    return opened.get(opened.size() - 1);
  }

  private static List<Result> ask(Target target, String... questions) {
    TestRun run = TestRun.of(target);
    run.concurrency = questions.length;
    return run.score(
        rows(
            IntStream.range(0, questions.length)
                .mapToObj(
                    i ->
                        "{'id':'r"
                            + i
                            + "','inputs':"
                            + (questions[i].startsWith("{")
                                ? questions[i]
                                : "{'q':'" + questions[i] + "'}")
                            + ",'expected':'Paris','grader':'contains'}")
                .toArray(String[]::new)));
  }

  private static List<String> causeOrAnswer(List<Result> results) {
    return results.stream()
        .map(result -> requireNonNullElse(result.cause(), result.answer()))
        .toList();
  }

  @ParameterizedTest
  @EnumSource
  void loadsOnceAndWhatItPrintsIsLog(FunctionHost host) {
    List<Result> results =
        ask(open(host, "answer", settings(60, 16)), "Lyon", "{'a':'x','b':'y'}", "rich", "throw");

    assertThat(causeOrAnswer(results)).containsExactly("Lyon", "mapping y", "Łódź", "target_error");
    assertThat(results.get(2).evidence().context()).containsExactly("{\"text\":\"p\"}");
    assertThat(results.get(2).evidence().cost()).isEqualByComparingTo("0.25");
    assertThat(results.get(3).reason())
        .containsPattern(
            "failed. (KeyError: 'missing' \\(agent.py, line 14\\)|TypeError: .*\n"
                + " +at .*agent.mjs:9)")
        .doesNotContain("host.");
    Api.eventually(
        () -> assertThat(log).containsOnlyOnce("loaded").anyMatch(line -> line.contains("Paris")));
  }

  @ParameterizedTest
  @CsvSource({"PYTHON, answer", "PYTHON, later", "NODE, later"})
  void callsRunSideBySide(FunctionHost host, String function) {
    assertThat(
            causeOrAnswer(
                ask(open(host, function, settings(60, 16)), "meet", "meet", "meet", "meet")))
        .containsOnly("meet");
  }

  @ParameterizedTest
  @EnumSource
  void piecesAreJoined(FunctionHost host) {
    assertThat(causeOrAnswer(ask(open(host, "pieces", settings(60, 16)), "q")))
        .containsExactly("Paris");
  }

  @Test
  void oneThreadIsTheOneThatImported() {
    assertThat(causeOrAnswer(ask(open(FunctionHost.PYTHON, "where", settings(60, 1)), "a", "b")))
        .containsOnly("MainThread");
  }

  @ParameterizedTest
  @CsvSource({
    "PYTHON, answer, die, command_failed",
    "NODE, answer, die, command_failed",
    "PYTHON, answer, hang, timeout",
    "NODE, answer, hang, timeout",
    "PYTHON, later, block, timeout"
  })
  void processThatDiesOrHangsCostsOnlyTheRowAtFault(
      FunctionHost host, String function, String question, String cause) {
    Target target = open(host, function, settings(3, 16));

    assertThat(causeOrAnswer(ask(target, "a", question, "b", "c")))
        .containsExactly("a", cause, "b", "c");
    assertThat(causeOrAnswer(ask(target, "d"))).containsExactly("d");
  }

  @ParameterizedTest
  @EnumSource
  void functionThatCannotBeLoadedIsRefusedAtOnce(FunctionHost host) {
    assertThatThrownBy(() -> open(host, "anser", settings(60, 1)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("can't be loaded", "Error: ", "anser");
    assertThatThrownBy(() -> host.open("./no-such-interpreter", "a:b", settings(60, 1), log::add))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("Check target." + host.type());
  }

  @ParameterizedTest
  @EnumSource
  void itsChildrenEndWithIt(FunctionHost host) {
    Target target = open(host, "answer", settings(60, 1));
    long child = Long.parseLong(ask(target, "child").get(0).answer());

    target.close();

    Api.eventually(
        () ->
            assertThat(ProcessHandle.of(child).flatMap(process -> process.info().command()))
                .isEmpty());
  }

  @Test
  void anyLanguageCanSpeakTheProtocol() {
    TestFiles.write(
        folder.resolve("agent.sh"),
        """
        while read -r line; do
          id=${line#*:}; id=${id%%,*}
          echo "$line"
          case $line in
            *typo*) echo "{\\"id\\":$id,\\"anser\\":\\"Paris\\"}" ;;
            *) printf 'Paris... {"id":%s,"answer":"Lyon","context":["c"]}\\n' "$id" ;;
          esac
        done
        """);
    opened.add(PersistentTarget.of(List.of("sh", "agent.sh"), settings(60, 16), log::add));

    assertThat(causeOrAnswer(ask(opened.get(0), "a", "typo", "b")))
        .containsExactly("Lyon", "target_error", "Lyon");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pyflakes3 host.py",
        "eslint --no-config-lookup --global process,performance --rule no-undef:2 --rule"
            + " no-unused-vars:2 --rule no-unreachable:2 --rule no-shadow:2 --rule eqeqeq:2 --rule"
            + " prefer-const:2 host.mjs"
      })
  void hostScriptsPassTheirLinters(String command) throws Exception {
    Programs.need(command.split(" ")[0]);
    Process linter =
        new ProcessBuilder(command.split(" "))
            .directory(new File("src/main/resources/dev/evalsync/judge/targets"))
            .redirectErrorStream(true)
            .start();

    assertThat(linter.getInputStream().readAllBytes()).asString().isEmpty();
    assertThat(linter.waitFor()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void eachCallFindsItsOwnCommitInTheEnvironment(FunctionHost host) {
    Target target = open(host, "commit", settings(60, 16));
    Example row = Example.of("a", "q");
    List<String> commits = IntStream.range(0, 24).mapToObj(n -> "c" + n % 3).toList();
    assertThat(
            commits.parallelStream()
                .map(
                    commit ->
                        target
                            .answer(
                                new Target.Request(
                                    "a",
                                    row.inputs(),
                                    0,
                                    AnswerShape.of(row),
                                    Optional.of(TestedVersion.of(commit))))
                            .orElseThrow()
                            .answer())
                .toList())
        .isEqualTo(commits);
  }

  @ParameterizedTest
  @EnumSource
  void valueIsNeverGradedByHowItPrints(FunctionHost host) {
    assertThat(causeOrAnswer(ask(open(host, "odd", settings(60, 16)), "opaque", "bytes")))
        .containsExactly("target_error", "Lyon");
  }
}
