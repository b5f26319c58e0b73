package dev.evalsync.app.backup;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.backup.KafkaBackup;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Saves a stopped service's record to a file. */
@Command(
    name = "backup",
    sortOptions = false,
    description = "Save all that a stopped service has in Kafka to one file.",
    footer = {"", "Example:", "  evalsync backup evals.backup"})
public final class BackupCommand implements Callable<Integer> {
  private final Environment environment;

  @Parameters(paramLabel = "FILE", description = "The file to write.")
  private Path file = Path.of("");

  @Mixin private final KafkaOptions options = new KafkaOptions();

  public BackupCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() throws IOException {
    options.requireExisting(environment);
    long records =
        options.run(
            environment, kafka -> KafkaBackup.save(kafka.cluster(), environment.resolve(file)));
    environment.err().println("Saved " + Texts.count(records, "record") + " to " + file + ".");
    return Exit.FINE;
  }
}
