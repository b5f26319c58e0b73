package dev.evalsync.service.doctor;

import dev.evalsync.config.Config;
import dev.evalsync.ingest.slack.transport.InstallationCheck;
import dev.evalsync.ingest.source.KafkaProbe;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.DataFolder;
import dev.evalsync.service.KafkaConnection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;

/**
 * Lists what there is to try for a configuration. Run the probes in their order: a target is asked
 * a row of a source.
 */
public final class Doctor implements AutoCloseable {
  private static final long LOW_DISK_MEGABYTES = 500;

  private final Config config;
  private final SourceProbes sources = new SourceProbes();
  private final ModelProbes models;

  public Doctor(Config config, Endpoints endpoints) {
    this.config = config;
    this.models = new ModelProbes(config, sources, endpoints);
  }

  /** With no {@code kafka} address, the embedded broker is meant. */
  public List<Probe> probes(Path dataDir, Optional<String> kafka) {
    List<Probe> probes = new ArrayList<>();
    config.datasets().forEach(dataset -> probes.addAll(sources.of(dataset)));
    probes.addAll(models.all());
    config
        .slack()
        .ifPresent(slack -> probes.add(new Probe("slack", () -> InstallationCheck.once(slack))));
    probes.add(
        new Probe(
            "kafka",
            () ->
                kafka
                    .map(this::kafka)
                    .orElse("The embedded broker is used. To try a cluster, add --kafka.")));
    probes.add(new Probe("data-dir", () -> dataFolder(dataDir.toAbsolutePath().normalize())));
    return probes;
  }

  private String kafka(String bootstrap) {
    try (KafkaProbe probe =
        new KafkaProbe(KafkaConnection.outside(config.kafka(), bootstrap, "doctor"))) {
      probe.require();
      return "The cluster at "
          + bootstrap
          + " answers, and takes the credentials. No topic was made.";
    } catch (KafkaException | CannotFinishException e) {
      throw new CannotFinishException(
          "The cluster at "
              + bootstrap
              + " can't be used: "
              + Texts.sentence(Texts.rootMessage(e))
              + " Check --kafka and kafka.properties.",
          e);
    }
  }

  private static String dataFolder(Path folder) throws IOException {
    Path existing =
        Stream.iterate(folder, Objects::nonNull, Path::getParent)
            .filter(Files::exists)
            .findFirst()
            .orElseThrow();
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      throw new InvalidInputException(
          existing
              + " is not a folder that this user can write to. Choose another with --data-dir.");
    }
    DataFolder.requireReadable(folder);
    long megabytes = Files.getFileStore(existing).getUsableSpace() >> 20;
    if (megabytes < LOW_DISK_MEGABYTES) {
      throw new CannotFinishException(
          "Only "
              + megabytes
              + " MB are free at "
              + folder
              + ". Make room, or choose another with --data-dir.");
    }
    return String.format(
        Locale.ROOT,
        "%s can be %s, with %,d MB free.",
        folder,
        existing.equals(folder) ? "written" : "created",
        megabytes);
  }

  /** Ends the targets' processes. */
  @Override
  public void close() {
    models.close();
  }
}
