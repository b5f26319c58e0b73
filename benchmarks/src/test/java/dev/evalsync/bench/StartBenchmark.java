package dev.evalsync.bench;

import dev.evalsync.testkit.Launched;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.stream.IntStream;

/** How soon the service is ready. */
final class StartBenchmark implements Benchmark {
  @Override
  public void run(Path scratch) {
    double[] seconds =
        IntStream.range(0, 3)
            .mapToDouble(
                n -> {
                  try (Launched process =
                      Services.serve(scratch.resolve("" + n), "", TestFiles.SAMPLE)) {
                    return Services.seconds(process::awaitReady);
                  }
                })
            .sorted()
            .toArray();
    report("`serve`, first launch to ready, median of 3", Services.text("%.1f s", seconds[1]), "");
  }
}
