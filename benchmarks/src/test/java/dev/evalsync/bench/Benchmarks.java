package dev.evalsync.bench;

import dev.evalsync.formats.io.TempFolder;

/** Runs benchmarks by name: {@code check} is {@code CheckBenchmark}. See {@code benchmarks/run}. */
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] names) throws Exception {
    System.out.printf(
        "%d cores, Java %s%n%n", Runtime.getRuntime().availableProcessors(), Runtime.version());
    System.out.println("| Work | Measured | Baseline |\n|---|---|---|");
    for (String name : names) {
      String type =
          "dev.evalsync.bench."
              + Character.toUpperCase(name.charAt(0))
              + name.substring(1)
              + "Benchmark";
      try (TempFolder scratch = TempFolder.create("evalsync-bench")) {
        ((Benchmark) Class.forName(type).getDeclaredConstructor().newInstance())
            .run(scratch.path());
      }
    }
    System.exit(0);
  }
}
