package dev.evalsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.evalsync.service.broker.EmbeddedBroker;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.LocalServer;
import dev.evalsync.testkit.TestFiles;
import dev.evalsync.topics.Cluster;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;

/** How a judge that is bound by latency scales with worker processes. */
final class WorkersBenchmark implements Benchmark {
  // Each job then lasts about half a minute, so that all carry the same share of start and end.
  private static final int ROWS_A_WORKER = 1_200;
  private static final int WARM_UP = 200;
  private static final int LATENCY_MILLIS = 200;

  @Override
  public void run(Path scratch) {
    TestFiles.write(
        scratch.resolve("answers.jsonl"),
        IntStream.range(0, 4 * ROWS_A_WORKER + WARM_UP)
            .mapToObj(n -> "{\"id\":\"" + SyntheticRows.id(n) + "\",\"answer\":\"a\"}\n")
            .collect(Collectors.joining()));
    double one = rate(scratch, 1);
    double two = rate(scratch, 2);
    double four = rate(scratch, 4);
    report(
        "Judge at 200 ms a call, 8 at once in each of 1, 2 and 4 processes",
        Services.text("%.0f, %.0f and %.0f results/s: %.2f times", one, two, four, four / one),
        "");
  }

  private double rate(Path scratch, int workers) {
    int rows = workers * ROWS_A_WORKER;
    Path folder = scratch.resolve("with-" + workers);
    List<Launched> processes = new ArrayList<>();
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"));
        LocalServer model = Models.after(LATENCY_MILLIS)) {
      String config =
          model.asJudge("concurrency: 8")
              + "target: {type: recorded, file: ../answers.jsonl}\n"
              + "repetitions: 1\n"
              + "datasets: [{name: d}]\n";
      try {
        processes.add(
            Services.serve(
                folder, config, "--kafka", broker.address(), "--roles", "ingest,sync,dashboard"));
        Api service = processes.get(0).awaitReady();
        IntStream.range(0, workers)
            .forEach(
                n ->
                    processes.add(
                        Services.serve(
                            folder,
                            config,
                            "--kafka",
                            broker.address(),
                            "--roles",
                            "judge",
                            "--data-dir",
                            "worker-" + n)));
        processes.forEach(Launched::awaitReady);
        try (Admin admin = new Cluster(broker.address(), "", "", Map.of()).admin()) {
          Services.until(
              200,
              () ->
                  admin
                          .describeConsumerGroups(List.of("evalsync.judge"))
                          .all()
                          .get()
                          .get("evalsync.judge")
                          .members()
                          .stream()
                          .filter(
                              member ->
                                  member.assignment().topicPartitions().size() == 24 / workers)
                          .count()
                      == workers);
        }
        // Cold processes would be measured, and not the judge.
        service.put("d", SyntheticRows.lines(rows, rows + WARM_UP));
        Services.untilFinished(service, "d", null);
        model.requests().clear();
        double seconds =
            Services.seconds(
                () -> {
                  service.put("d", SyntheticRows.lines(0, rows));
                  Services.until(
                      100,
                      () ->
                          service.dataset("d").get("rows_with_results").asInt() == rows + WARM_UP);
                });
        assertThat(model.requests()).hasSize(rows);
        return rows / seconds;
      } finally {
        processes.forEach(Launched::kill);
      }
    }
  }
}
