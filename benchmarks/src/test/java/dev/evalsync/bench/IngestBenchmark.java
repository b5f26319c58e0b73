package dev.evalsync.bench;

import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.testkit.Api;
import dev.evalsync.testkit.Launched;
import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** From the API to readable rows, with all four roles and the broker in one process. */
final class IngestBenchmark implements Benchmark {
  private static final int MAIN_SIZE = 100_000;
  private static final String CONFIG = "datasets: [{name: d}]";

  @Override
  public void run(Path scratch) throws Exception {
    Timed bare =
        Timed.process(
            scratch,
            Map.of(),
            Path.of(System.getProperty("java.home"), "bin", "java"),
            // The compilers that the launcher gives the service.
            "-XX:TieredStopAtLevel=" + (Runtime.getRuntime().availableProcessors() <= 2 ? 1 : 4),
            "-cp",
            Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(entry -> Path.of(entry).toAbsolutePath().toString())
                .collect(Collectors.joining(File.pathSeparator)),
            BareStreams.class.getName(),
            scratch.resolve("bare"),
            MAIN_SIZE);
    double bareRate = MAIN_SIZE / Double.parseDouble(bare.out().strip());
    double rateBefore = 0;
    for (String size :
        System.getenv().getOrDefault("BENCH_ROWS", "10000 100000 1000000").split(" ")) {
      int rows = Integer.parseInt(size);
      Path folder = scratch.resolve(size);
      try (Launched process = Services.serve(folder, CONFIG)) {
        Api service = process.awaitReady();
        double readable = readable(service, rows);
        double judged =
            readable
                + Services.seconds(
                    () ->
                        Services.until(
                            100,
                            () -> service.dataset("d").get("rows_with_results").asInt() == rows));
        double rate = rows / readable;
        String work = Services.text("API to readable row, %,d rows", rows);
        report(
            work,
            Services.text("%.1f s; %.1f s to the last result", readable, judged),
            rateBefore == 0
                ? ""
                : Services.text("%.1f s at the rate of the size before", rows / rateBefore));
        rateBefore = rate;
        if (rows == MAIN_SIZE) {
          reportRate("The same, as a rate", rate, bareRate);
          long peak = Services.peakMegabytes(process.pid());
          report("Peak memory of that service", peak + " MB", "");
          process.kill();
          restart(folder);
        }
      }
      new TempFolder(folder).close();
    }
    withoutJudge(scratch.resolve("no-judge"), bareRate);
  }

  /** The stages that a row has to pass, with no judging beside them. */
  private void withoutJudge(Path folder, double bareRate) {
    try (Launched process = Services.serve(folder, CONFIG, "--roles", "ingest,sync,dashboard")) {
      reportRate(
          "100,000 rows with no judge role",
          MAIN_SIZE / readable(process.awaitReady(), MAIN_SIZE),
          bareRate);
    }
  }

  private static double readable(Api service, int rows) {
    return Services.seconds(
        () -> {
          Services.post(service, "d", rows);
          Services.until(100, () -> service.dataset("d").get("rows").asInt() == rows);
        });
  }

  private void reportRate(String work, double rate, double bareRate) {
    report(
        work,
        Services.text("%,.0f rows/s", rate),
        Services.text("bare exactly-once step: %,.0f rows/s", bareRate));
  }

  private void restart(Path folder) {
    try (Launched again = Services.serve(folder, CONFIG)) {
      double seconds = Services.seconds(again::awaitReady);
      report("Ready again after `kill -9`, with those rows", Services.text("%.1f s", seconds), "");
    }
  }
}
