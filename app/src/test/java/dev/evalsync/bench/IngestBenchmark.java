package dev.evalsync.bench;

import dev.evalsync.app.config.Scratch;
import dev.evalsync.app.testing.Api;
import dev.evalsync.app.testing.Launched;
import java.io.File;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** From the API to readable rows, with all four roles and the broker in one process. */
final class IngestBenchmark implements Benchmark {
  private static final int MAIN_SIZE = 100_000;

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
      try (Launched process = Services.serve(folder, "datasets: [{name: d}]")) {
        Api service = process.awaitReady();
        double readable =
            Services.seconds(
                () -> {
                  Services.post(service, "d", rows);
                  Services.until(100, () -> service.dataset("d").get("rows").asInt() == rows);
                });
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
                : Services.text("%.1f s at the rate of the size before", rows / rateBefore),
            "linear growth",
            rate >= 0.8 * rateBefore);
        rateBefore = rate;
        if (rows == MAIN_SIZE) {
          report(
              "The same, as a rate",
              Services.text("%,.0f rows/s", rate),
              Services.text("bare exactly-once step: %,.0f rows/s", bareRate),
              "half the rate",
              rate >= bareRate / 2);
          long peak = Services.peakMegabytes(process.pid());
          report("Peak memory of that service", peak + " MB", "", "under 1 GB", peak < 1024);
          process.kill();
          restart(folder);
        }
      }
      new Scratch(folder).close();
    }
  }

  private void restart(Path folder) {
    try (Launched again = Services.serve(folder, "datasets: [{name: d}]")) {
      double seconds = Services.seconds(again::awaitReady);
      report(
          "Ready again after `kill -9`, with those rows",
          Services.text("%.1f s", seconds),
          "",
          "15 s",
          seconds < 15);
    }
  }
}
