package dev.evalsync.app.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.Programs;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KilledRunIT {
  @TempDir Path folder;

  /** Neither function ever looks at its standard input again, so only a signal can end it. */
  @ParameterizedTest
  @CsvSource({"python, python3, agent:answer", "node, node, ./agent.cjs:answer"})
  void noChildOutlivesEvalsync(String type, String interpreter, String function) throws Exception {
    Programs.need(interpreter);
    TestFiles.write(
        folder.resolve("agent.py"),
        """
        import os, re, subprocess
        def answer(question):
            print("pids", os.getpid(), subprocess.Popen(["sleep", "600"]).pid, "end")
            re.match("(a+)+b", "a" * 60)
        """);
    TestFiles.write(
        folder.resolve("agent.cjs"),
        """
        module.exports = { answer() {
          console.log("pids", process.pid, require("child_process").spawn("sleep", ["600"]).pid, "end");
          for (;;);
        } };
        """);
    new Project(folder)
        .config("target: {type: " + type + ", function: '" + function + "'}")
        .rows(1);

    try (Launched run = Launched.start(folder, "run", "rows.jsonl", "--repetitions", 1)) {
      Api.eventually(() -> assertThat(run.err()).contains(" end"));
      List<Long> pids =
          Stream.of(run.err().replaceFirst("(?s).*pids (.*) end.*", "$1").split(" "))
              .map(Long::valueOf)
              .toList();
      run.kill();

      Api.eventually(
          () ->
              assertThat(pids)
                  .hasSize(2)
                  .allSatisfy(
                      pid ->
                          assertThat(
                                  ProcessHandle.of(pid)
                                      .flatMap(process -> process.info().command()))
                              .isEmpty()));
    }
  }
}
