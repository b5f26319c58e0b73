package dev.evalsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * {@code run} beside promptfoo, whole processes, on one model server that is target and judge. Set
 * {@code PROMPTFOO} to the command that runs it; without that, there is no baseline.
 */
final class RunBenchmark implements Benchmark {
  private static final int AT_ONCE = 64;
  private static final Map<String, String> OFFLINE =
      Map.of(
          "PROMPTFOO_DISABLE_TELEMETRY",
          "1",
          "PROMPTFOO_DISABLE_UPDATE",
          "1",
          "PROMPTFOO_DISABLE_SHARING",
          "1",
          "PROMPTFOO_DISABLE_REMOTE_GENERATION",
          "true",
          "PROMPTFOO_CONFIG_DIR",
          ".promptfoo");

  private record Cost(double seconds, long megabytes) {
    @Override
    public String toString() {
      return Services.text("%.2f s, %d MB", seconds, megabytes);
    }
  }

  private Path folder;

  @Override
  public void run(Path scratch) throws Exception {
    folder = scratch;
    try (LocalServer model = Models.after(0)) {
      // The stand-in must not be the one that is warming up.
      ours(model, 5_000, 1, 1);
      versus(model, 49, 2, 4, false);
      versus(model, 1_000, 1, 8, true);
      versus(model, 10_000, 1, 25, true);
    }
    try (LocalServer model = Models.after(200)) {
      Cost ours = ours(model, 1_000, 1, 3);
      report(
          "`run`, 1,000 rows, 200 ms a call, 64 at once",
          ours.toString(),
          "the limit: 6.4 s"
              + theirs(model, 1_000, 1).map(cost -> "; promptfoo: " + cost).orElse(""),
          "1.2 times the limit",
          ours.seconds() <= 1.2 * 6.4);
    }
  }

  private void versus(
      LocalServer model, int rows, int repetitions, int times, boolean halfTheMemory)
      throws Exception {
    Cost ours = ours(model, rows, repetitions, 5);
    Optional<Cost> theirs = theirs(model, rows, repetitions);
    report(
        Services.text("`run`, %,d rows × %d", rows, repetitions),
        ours.toString(),
        theirs
            .map(
                cost ->
                    Services.text(
                        "promptfoo: %s; %.1f times", cost, cost.seconds() / ours.seconds()))
            .orElse("promptfoo was not run"),
        times + " times as fast" + (halfTheMemory ? ", half the memory" : ""),
        theirs
            .filter(
                cost ->
                    cost.seconds() >= times * ours.seconds()
                        && (!halfTheMemory || cost.megabytes() > 2 * ours.megabytes()))
            .isPresent());
  }

  private Cost ours(LocalServer model, int rows, int repetitions, int runs) throws Exception {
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

  private Optional<Cost> theirs(LocalServer model, int rows, int repetitions) throws Exception {
    String command = System.getenv("PROMPTFOO");
    if (command == null) {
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
    Object[] args =
        Stream.concat(
                Stream.of(command.split(" ")),
                Stream.of(
                    "eval",
                    "-c",
                    "promptfoo.json",
                    "-j",
                    AT_ONCE,
                    "--repeat",
                    repetitions,
                    "--no-cache",
                    "--no-table"))
            .toArray();
    return Optional.of(median(rows < 100 ? 3 : 1, model, 2 * rows * repetitions, args));
  }

  /** GNU time gives the peak memory. Each run must succeed, and make every call. */
  private Cost median(int runs, LocalServer model, int calls, Object... command) throws Exception {
    Timed timed =
        Timed.median(
            runs,
            () -> {
              model.requests().clear();
              Timed one =
                  Timed.process(
                      folder,
                      OFFLINE,
                      Stream.concat(Stream.of("/usr/bin/time", "-f", "\\n%M"), Stream.of(command))
                          .toArray());
              assertThat(one.exit()).as(one.err()).isZero();
              assertThat(model.requests().size()).isEqualTo(calls);
              return one;
            });
    String err = timed.err().strip();
    return new Cost(
        timed.seconds(), Long.parseLong(err.substring(err.lastIndexOf('\n') + 1)) / 1024);
  }
}
