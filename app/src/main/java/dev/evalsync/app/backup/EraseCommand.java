package dev.evalsync.app.backup;

import dev.evalsync.app.cli.Exit;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.formats.io.TempFolder;
import dev.evalsync.schemas.Texts;
import dev.evalsync.service.DataFolder;
import dev.evalsync.service.KafkaConnection;
import dev.evalsync.service.erase.Eraser;
import dev.evalsync.service.erase.Erasure;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Removes every trace of rows, or of a dataset, from a stopped service. */
@Command(
    name = "erase",
    description = "Remove every trace of some rows, or of a dataset, from a stopped service.",
    footer = {
      "",
      "Examples:",
      "  evalsync erase research refund-window",
      "  evalsync erase research refund-window --yes"
    })
public final class EraseCommand extends KafkaCommand {
  @Parameters(index = "0", paramLabel = "DATASET", description = "The dataset's name.")
  private String dataset = "";

  @Parameters(
      index = "1..*",
      paramLabel = "ID",
      description = "The rows. Default: the whole dataset.")
  private List<String> ids = new ArrayList<>();

  @Option(names = "--yes", description = "Do it. Without this, only say what would go.")
  private boolean yes;

  @Override
  public Integer call() throws IOException, InterruptedException {
    requireExisting();
    Config config = readConfig();
    Erasure erasure = Erasure.of(dataset, ids);
    Eraser.Found found;
    try (TempFolder scratch = TempFolder.create("evalsync");
        DataFolder folder =
            DataFolder.open(Files.isDirectory(dataDir()) ? dataDir() : scratch.path())) {
      Eraser eraser =
          new Eraser(erasure, config.kafka(), folder, environment().clock(), err()::println);
      Optional<String> cluster = cluster();
      found = cluster.isPresent() ? eraser.onCluster(cluster.get(), yes) : eraser.inFolder(yes);
    } catch (KafkaException e) {
      throw KafkaConnection.unusable(e);
    }
    report(erasure, found);
    out().println("Out of its reach:");
    outOfReach(config.dataset(dataset))
        .forEach(place -> out().println("  " + Texts.oneLine(place)));
    if (!yes) {
      out().println("Nothing was erased. To do it, add --yes. It can't be undone.");
    }
    return Exit.FINE;
  }

  private void report(Erasure erasure, Eraser.Found found) {
    if (found.resumed()) {
      out().println("Finished an earlier erase that was cut short.");
    }
    if (found.isEmpty()) {
      return;
    }
    String rows = ids.isEmpty() ? "all" : Texts.count(erasure.ids().size(), "row");
    out().println("%s %s of dataset %s:".formatted(yes ? "Erased" : "Would erase", rows, dataset));
    found
        .records()
        .forEach(
            (topic, count) -> out().println("  " + Texts.count(count, "record") + " in " + topic));
    out().println("  what stands in " + Texts.count(found.savedRuns(), "saved run"));
    out()
        .println(
            "  the logs, the caches that fill again, and all of the dataset's cached verdicts");
  }

  private List<String> outOfReach(DatasetConfig config) {
    List<String> places = new ArrayList<>();
    config
        .source()
        .ifPresent(
            source ->
                places.add(
                    "the source, "
                        + source.address()
                        + ": what it still holds comes back at the next start"));
    config.publish().forEach(place -> places.add("the published copy in " + place.address()));
    places.add("older backups, and reports that were written elsewhere");
    places.add("saved runs of the same rows under another dataset's name");
    if (!ids.isEmpty()) {
      places.add(
          "runs' names that only describe the rows, warnings that name a column or key, and"
              + " comments on other rows");
    }
    places.add("git history, pull requests and Slack, and whatever the target and the judge keep");
    if (cluster().isPresent()) {
      places.add(
          "each process's data folder: delete dashboard.db*, streams, sources, judge and logs"
              + " there");
      places.add("the brokers' old files, until Kafka deletes them, by default after a minute");
    }
    return places;
  }
}
