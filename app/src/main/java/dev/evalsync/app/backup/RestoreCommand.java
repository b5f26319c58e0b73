package dev.evalsync.app.backup;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.backup.BackupFile;
import dev.evalsync.service.backup.KafkaBackup;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Puts a backup into empty topics. */
@Command(
    name = "restore",
    sortOptions = false,
    description = "Put a backup into a new data folder, or into a cluster.",
    footer = {"", "Example:", "  evalsync restore evals.backup --kafka kafka:9092"})
public final class RestoreCommand implements Callable<Integer> {
  private final Environment environment;

  @Parameters(paramLabel = "FILE", description = "A file from evalsync backup.")
  private Path file = Path.of("");

  @Mixin private final KafkaOptions options = new KafkaOptions();

  public RestoreCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() throws IOException {
    Path backup = environment.resolve(file);
    // A damaged file is refused before any folder or topic is made.
    int partitions = BackupFile.read(backup, entry -> {}).partitions();
    long records =
        options.run(
            environment,
            kafka -> KafkaBackup.restore(kafka, backup, partitions, environment.clock()));
    environment
        .err()
        .println("Restored " + Texts.count(records, "record") + ". Start evalsync serve on them.");
    return Exit.FINE;
  }
}
