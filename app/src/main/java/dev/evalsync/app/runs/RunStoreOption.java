package dev.evalsync.app.runs;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.judge.runs.RunStore;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** Where the commands keep and find runs. */
final class RunStoreOption {
  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = {"Where runs and cached verdicts are kept.", "Default: .evalsync."})
  private Path folder = Path.of(".evalsync");

  RunStore open(Environment environment) {
    return new RunStore(environment.folder(), folder, environment.err()::println);
  }
}
