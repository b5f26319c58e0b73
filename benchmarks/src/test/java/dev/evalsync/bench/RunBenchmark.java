package dev.evalsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * {@code run} beside promptfoo, whole processes, on one model server that is target and judge. Set
 * {@code PROMPTFOO} to the command that runs it; without that, there is no baseline.
 */
final class RunBenchmark implements Benchmark {
  private static final int AT_ONCE = 64;
  private Path folder;

  @Override
  public void run(Path scratch) throws Exception {
    folder = scratch;
    try (LocalServer model = Models.after(0)) {
      // The stand-in must not be the one that is warming up.
      ours(model, 5_000, 1, 1);
      versus(model, 49, 2);
      versus(model, 1_000, 1);
      versus(model, 10_000, 1);
    }
    try (LocalServer model = Models.after(200)) {
      Measured ours = ours(model, 1_000, 1, 3);
      report(
          "`run`, 1,000 rows, 200 ms a call, 64 at once",
          ours.toString(),
          "the limit: 6.4 s"
              + theirs(model, 1_000, 1).map(cost -> "; promptfoo: " + cost).orElse(""));
    }
  }

  private void versus(LocalServer model, int rows, int repetitions) throws Exception {
    Measured ours = ours(model, rows, repetitions, 5);
    Optional<Measured> theirs = theirs(model, rows, repetitions);
    report(
        Services.text("`run`, %,d rows × %d", rows, repetitions),
        ours.toString(),
        theirs
            .map(
                cost ->
                    Services.text(
                        "promptfoo: %s; %.1f times", cost, cost.seconds() / ours.seconds()))
            .orElse("promptfoo was not run"));
  }

  private Measured ours(LocalServer model, int rows, int repetitions, int runs) throws Exception {
    TestFiles.write(folder.resolve("rows.jsonl"), SyntheticRows.lines(0, rows));
    TestFiles.write(folder.resolve("evalsync.yml"), model.asJudge() + model.asTarget());
    return median(
        runs,
        model,
        2 * rows * repetitions,
        TestFiles.ROOT.resolve("evalsync"),
        "run",
        "rows.jsonl",
        "--repetitions",
        repetitions,
        "--concurrency",
        AT_ONCE,
        "--no-cache");
  }

  private Optional<Measured> theirs(LocalServer model, int rows, int repetitions) throws Exception {
    Optional<Object[]> command = Measured.promptfoo("promptfoo.json", AT_ONCE, repetitions);
    if (command.isEmpty()) {
      return Optional.empty();
    }
    ObjectNode provider = Json.object().put("id", "openai:chat:m");
    provider.putObject("config").put("apiBaseUrl", model.url() + "/v1").put("apiKey", "unused");
    ObjectNode config = Json.object();
    config.putArray("prompts").add("{{input}}");
    config.putArray("providers").add(provider);
    config.putObject("defaultTest").putObject("options").set("provider", provider);
    IntStream.range(0, rows)
        .mapToObj(SyntheticRows::row)
        .forEach(
            row -> {
              ObjectNode test =
                  config.withArrayProperty("tests").addObject().set("vars", row.get("inputs"));
              test.putArray("assert")
                  .addObject()
                  .put("type", "llm-rubric")
                  .set("value", row.at("/outputs/notes"));
            });
    TestFiles.write(folder.resolve("promptfoo.json"), Json.write(config));
    return Optional.of(median(rows < 100 ? 3 : 1, model, 2 * rows * repetitions, command.get()));
  }

  /** Each run must make every call. */
  private Measured median(int runs, LocalServer model, int calls, Object... command)
      throws Exception {
    return Measured.median(
        runs,
        folder,
        () -> {
          assertThat(model.requests().size()).isEqualTo(calls);
          model.requests().clear();
        },
        command);
  }
}
