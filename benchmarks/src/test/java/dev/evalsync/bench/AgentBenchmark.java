package dev.evalsync.bench;

import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * {@code run} on a Python agent, under a rate limit that it was not told of, and with much context.
 */
final class AgentBenchmark implements Benchmark {
  private static final int CALLS_A_SECOND = 20;
  private static final String SLOW_AGENT =
      """
      import time
      time.sleep(2)
      def answer(question):
          time.sleep(0.1)
          return "Gdansk"
      def call_api(prompt, options, context):
          return {"output": answer(prompt)}
      """;
  // Each context is another draw of sentences, and the last two claims need the embedding model.
  private static final String RETRIEVING_AGENT =
      """
      import random
      THINGS = "returns orders invoices parcels tickets refunds repairs samples vouchers contracts".split()
      DONE = "checked stored counted packed weighed labelled sorted approved scanned insured".split()
      WHERE = ["at the main depot", "by the night shift", "in the north warehouse", "by an outside firm"]
      def context(question):
          draw = random.Random(question)
          lines = ["%s are %s %s within %d days." % (draw.choice(THINGS).title(), draw.choice(DONE), draw.choice(WHERE),
                                                     draw.randint(2, 900)) for _ in range(72)]
          return lines + ["The depot is in Gdansk.", "Shipping is free for members, who can cancel at any time."]
      def short(question):
          return {"answer": "It is in Gdansk.", "context": context(question)}
      def paraphrase(question):
          lines = context(question)
          return {"answer": "Happy to help! The depot is located in Gdansk. %s %s Members pay nothing for shipping, "
                            "and may end it whenever they wish." % (lines[3], lines[40]), "context": lines}
      """;

  private Path folder;

  @Override
  public void run(Path scratch) throws Exception {
    folder = scratch;
    TestFiles.write(folder.resolve("slow.py"), SLOW_AGENT);
    TestFiles.write(folder.resolve("retrieving.py"), RETRIEVING_AGENT);
    Measured slow = run(400, "target: {type: python, function: 'slow:answer'}", 3);
    report(
        "400 answers of a Python agent: 2 s to import, 100 ms a call, 16 at once",
        slow.toString(),
        "the limit is 4.5 s" + promptfoo());
    report(
        "10,000 answers with 4 kB of context each",
        run(10_000, "target: {type: python, function: 'retrieving:short'}", 1).toString(),
        "");
    report(
        "1,000 paraphrased answers with 4 kB of context, by the local judge",
        run(1_000, "target: {type: python, function: 'retrieving:paraphrase'}", 1).toString(),
        "");
    rateLimit();
  }

  private Measured run(int rows, String config, int runs) throws Exception {
    TestFiles.write(folder.resolve("evalsync.yml"), config);
    TestFiles.write(
        folder.resolve("rows.jsonl"),
        IntStream.range(0, rows)
            .mapToObj(
                n -> "{\"input\":\"Where is depot %d?\",\"expected\":\"Gdansk\"}\n".formatted(n))
            .collect(Collectors.joining()));
    // An errored row fails the gate, and so the benchmark.
    return Measured.median(
        runs,
        folder,
        () -> {},
        TestFiles.ROOT.resolve("evalsync"),
        "run",
        "rows.jsonl",
        "--repetitions",
        1,
        "--concurrency",
        16);
  }

  private String promptfoo() throws Exception {
    TestFiles.write(
        folder.resolve("promptfoo.yaml"),
        "prompts: ['{{q}}']\nproviders: ['file://slow.py']\ntests:\n"
            + IntStream.range(0, 400)
                .mapToObj(
                    n ->
                        "- {vars: {q: q%d}, assert: [{type: contains, value: Gdansk}]}\n"
                            .formatted(n))
                .collect(Collectors.joining()));
    Optional<Object[]> command = Measured.promptfoo("promptfoo.yaml", 16, 1);
    return command.isEmpty()
        ? ""
        : "; promptfoo: " + Measured.median(1, folder, () -> {}, command.get());
  }

  private void rateLimit() throws Exception {
    Map<Long, Integer> callsBySecond = new ConcurrentHashMap<>();
    try (LocalServer model =
        new LocalServer(
            request ->
                callsBySecond.merge(System.nanoTime() / 1_000_000_000, 1, Integer::sum)
                        <= CALLS_A_SECOND
                    ? LocalServer.completion("Gdansk")
                    : new LocalServer.Response(429, "{}"))) {
      Measured limited = run(1_000, model.asTarget(), 1);
      report(
          "1,000 answers under a limit of 20 calls a second that evalsync was not told of",
          Services.text(
              "%.0f%% of the allowed calls, and no errored row",
              100 * 1_000 / (CALLS_A_SECOND * limited.seconds())),
          "");
    }
  }
}
