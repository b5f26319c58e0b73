package dev.evalsync.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The time and the peak memory of a whole process, which GNU time reports. */
record Measured(double seconds, long megabytes) {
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

  /** Each run must succeed, and then pass the check. */
  static Measured median(int runs, Path folder, Runnable check, Object... command)
      throws Exception {
    Timed timed =
        Timed.median(
            runs,
            () -> {
              Timed one =
                  Timed.process(
                      folder,
                      OFFLINE,
                      Stream.concat(Stream.of("/usr/bin/time", "-f", "\n%M"), Stream.of(command))
                          .toArray());
              assertThat(one.exit()).as(one.err()).isZero();
              check.run();
              return one;
            });
    String err = timed.err().strip();
    return new Measured(
        timed.seconds(), Long.parseLong(err.substring(err.lastIndexOf('\n') + 1)) / 1024);
  }

  /** promptfoo's command line, if {@code PROMPTFOO} says how to run it. */
  static Optional<Object[]> promptfoo(String config, int atOnce, int repetitions) {
    return Optional.ofNullable(System.getenv("PROMPTFOO"))
        .map(
            command ->
                Stream.concat(
                        Stream.of(command.split(" ")),
                        Stream.of(
                            "eval",
                            "-c",
                            config,
                            "-j",
                            atOnce,
                            "--repeat",
                            repetitions,
                            "--no-cache",
                            "--no-table"))
                    .toArray());
  }

  @Override
  public String toString() {
    return Services.text("%.2f s, %d MB", seconds, megabytes);
  }
}
