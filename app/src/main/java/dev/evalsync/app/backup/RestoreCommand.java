package dev.evalsync.app.backup;

import dev.evalsync.app.cli.Exit;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.backup.BackupFile;
import dev.evalsync.service.backup.KafkaBackup;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Puts a backup into empty topics. */
@Command(
    name = "restore",
    description = "Put a backup into a new data folder, or into a cluster.",
    footer = {"", "Example:", "  evalsync restore evals.backup --kafka kafka:9092"})
public final class RestoreCommand extends KafkaCommand {

  @Parameters(paramLabel = "FILE", description = "A file from evalsync backup.")
  private Path file = Path.of("");

  @Override
  public Integer call() throws IOException {
    Path backup = environment().resolve(file);
    // A damaged file is refused before any folder or topic is made.
    int partitions = BackupFile.read(backup, entry -> {}).partitions();
    long records =
        withKafka(kafka -> KafkaBackup.restore(kafka, backup, partitions, environment().clock()));
    err().println("Restored " + Texts.count(records, "record") + ". Start evalsync serve on them.");
    return Exit.FINE;
  }
}
