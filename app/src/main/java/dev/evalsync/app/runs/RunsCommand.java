package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.RecordJson;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "runs",
    description = "List the saved runs, newest first.",
    footer = {"", "Example:", "  evalsync runs"})
public final class RunsCommand extends ConfiguredCommand {
  private static final List<String> HEADER =
      List.of("RUN", "DATASET", "ROWS", "PASS RATE", "GATE", "TARGET", "NAME");

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Option(
      names = "--prune",
      paramLabel = "AGE",
      description =
          "First delete the runs that are older, such as 30d. Those that latest and last-good mean"
              + " stay.")
  private @Nullable String prune;

  @Mixin private final RunStoreOption location = new RunStoreOption();

  @Override
  public Integer call() throws IOException {
    if (prune != null) {
      prune(location.open(environment()), prune);
    }
    List<RunStore.Listed> runs = location.open(environment()).list();
    if (format == TextOrJson.JSON) {
      out().println(RecordJson.string(Map.of("runs", runs)));
    } else if (runs.isEmpty()) {
      err()
          .println(
              "No run is saved here. Start one with 'evalsync run', or name another folder with"
                  + " --data-dir.");
    } else {
      printTable(Stream.concat(Stream.of(HEADER), runs.stream().map(RunsCommand::cells)).toList());
    }
    return requireCompleteOutput();
  }

  private void prune(RunStore store, String age) throws IOException {
    if (!age.matches("\\d{1,5}[dh]")) {
      throw new InvalidInputException("--prune takes an age in days or hours, such as 30d or 12h.");
    }
    Duration oldest = Duration.parse(age.endsWith("d") ? "P" + age : "PT" + age);
    List<RunStore.Listed> old = store.prunable(environment().clock().instant().minus(oldest));
    for (RunStore.Listed run : old) {
      store.delete(run.run());
    }
    err().println("Deleted " + Texts.count(old.size(), "saved run") + ".");
  }

  private static List<String> cells(RunStore.Listed run) {
    return Stream.of(
            run.run(),
            run.dataset(),
            Objects.toString(run.rows(), ""),
            run.passRate() == null ? "" : Texts.percent(run.passRate()),
            requireNonNullElse(run.verdict(), run.status()),
            Objects.toString(run.target(), ""),
            Objects.toString(run.name(), ""))
        .map(Texts::oneLine)
        .toList();
  }

  private void printTable(List<List<String>> lines) {
    String layout =
        IntStream.range(0, HEADER.size())
            .mapToObj(
                column ->
                    "%-"
                        + lines.stream()
                            .mapToInt(cells -> cells.get(column).length())
                            .max()
                            .orElse(1)
                        + "s")
            .collect(Collectors.joining("  "));
    lines.forEach(cells -> out().println(layout.formatted(cells.toArray()).stripTrailing()));
  }
}
