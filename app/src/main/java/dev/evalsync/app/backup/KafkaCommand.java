package dev.evalsync.app.backup;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.config.KafkaConfig;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.service.DataFolder;
import dev.evalsync.service.KafkaConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that works on a stopped service's Kafka, named as for {@code serve}. */
abstract class KafkaCommand extends ConfiguredCommand {
  @Option(
      names = "--data-dir",
      paramLabel = "D",
      description = "The embedded broker's folder. Default: .evalsync.")
  private Path dataDir = Path.of(".evalsync");

  @Option(
      names = "--kafka",
      paramLabel = "HOST:PORT",
      description = "A cluster, in place of the embedded broker.")
  private @Nullable String kafka;

  void requireExisting() {
    if (kafka == null && !Files.isDirectory(environment().resolve(dataDir))) {
      throw new InvalidInputException(
          "There is no data folder "
              + dataDir
              + ". Name it with --data-dir, or a cluster with --kafka.");
    }
  }

  Optional<String> cluster() {
    return Optional.ofNullable(kafka);
  }

  Path dataDir() {
    return environment().resolve(dataDir);
  }

  long withKafka(ToLongFunction<KafkaConnection> work) throws IOException {
    KafkaConfig config = readConfig().kafka();
    try (TempFolder scratch = TempFolder.create("evalsync");
        DataFolder folder =
            DataFolder.open(kafka == null ? environment().resolve(dataDir) : scratch.path());
        KafkaConnection access = KafkaConnection.open(config, Optional.ofNullable(kafka), folder)) {
      return work.applyAsLong(access);
    } catch (KafkaException e) {
      throw KafkaConnection.unusable(e);
    }
  }
}
