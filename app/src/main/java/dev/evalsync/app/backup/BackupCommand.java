package dev.evalsync.app.backup;

import dev.evalsync.app.cli.Exit;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.backup.KafkaBackup;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Saves a stopped service's record to a file. */
@Command(
    name = "backup",
    description = "Save all that a stopped service has in Kafka to one file.",
    footer = {"", "Example:", "  evalsync backup evals.backup"})
public final class BackupCommand extends KafkaCommand {

  @Parameters(paramLabel = "FILE", description = "The file to write.")
  private Path file = Path.of("");

  @Override
  public Integer call() throws IOException {
    requireExisting();
    long records =
        withKafka(kafka -> KafkaBackup.save(kafka.cluster(), environment().resolve(file)));
    err().println("Saved " + Texts.count(records, "record") + " to " + file + ".");
    return Exit.FINE;
  }
}
