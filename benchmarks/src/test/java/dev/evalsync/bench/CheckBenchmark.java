package dev.evalsync.bench;

import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.testkit.TestFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** {@code check} from launch to exit, on the sample and on 100,000 rows like it. */
final class CheckBenchmark implements Benchmark {
  private static final int ROWS = 100_000;

  @Override
  public void run(Path scratch) throws Exception {
    Timed sample = Timed.median(5, () -> check(scratch, TestFiles.SAMPLE, 49));
    report("`check`, the sample", sample.shown(), "");

    List<Example> few = Dataset.load(TestFiles.SAMPLE).examples();
    List<Example> many = new ArrayList<>();
    for (int i = 0; i < ROWS; i++) {
      Example row = few.get(i % few.size());
      many.add(
          new Example(row.id() + "-" + i, row.inputs(), row.outputs(), row.metadata(), row.tags()));
    }
    Dataset dataset = Dataset.of(many);
    for (String ending : List.of("jsonl", "csv", "yml")) {
      Path file = scratch.resolve("many." + ending);
      dataset.write(file);
      Timed large = Timed.median(3, () -> check(scratch, file, ROWS));
      report("`check`, 100,000 rows of ." + ending + ", 256 MB heap", large.shown(), "");
    }
  }

  private static Timed check(Path scratch, Path file, int rows) throws Exception {
    Timed timed =
        Timed.evalsync(
            scratch, Map.of("EVALSYNC_JAVA_OPTS", "-Xmx256m"), "check", file, "--format", "json");
    if (timed.exit() != 1 || !timed.out().startsWith("{\"rows\":" + rows + ",")) {
      throw new IllegalStateException("check went wrong: " + timed.err());
    }
    return timed;
  }
}
