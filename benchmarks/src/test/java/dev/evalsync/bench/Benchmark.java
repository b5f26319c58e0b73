package dev.evalsync.bench;

import java.nio.file.Path;

/** Measures the packaged program, and prints a line for each figure. */
interface Benchmark {
  void run(Path scratch) throws Exception;

  default void report(String work, String measured, String baseline) {
    System.out.printf("| %s | %s | %s |%n", work, measured, baseline);
  }
}
