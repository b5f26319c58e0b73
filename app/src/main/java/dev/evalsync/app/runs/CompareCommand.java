package dev.evalsync.app.runs;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.judge.reports.ReportText;
import dev.evalsync.judge.runs.ReportFile;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.judge.stats.Comparisons;
import dev.evalsync.schemas.json.RecordJson;
import dev.evalsync.schemas.runs.Comparison;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "compare",
    description = {
      "Test whether run B is better or worse than run A, over the rows that they share unchanged.",
      "Exits with 1 if it is worse."
    },
    footer = {"", "Example:", "  evalsync compare main.json latest"})
public final class CompareCommand extends ConfiguredCommand {

  @Parameters(
      index = "0",
      paramLabel = "RUN_A",
      description = "The earlier run: an id, a file saved from run --format json, or latest.")
  private String first = "";

  @Parameters(index = "1", paramLabel = "RUN_B", description = "The later run.")
  private String second = "";

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Mixin private final RunStoreOption location = new RunStoreOption();

  @Override
  public Integer call() {
    readConfig();
    RunStore store = location.open(environment());
    Comparison comparison =
        Comparisons.of(
            ReportFile.read(store.locate(first, any -> true)),
            ReportFile.read(store.locate(second, any -> true)));
    ReportText.warnings(comparison).forEach(err()::println);
    out()
        .println(
            format == TextOrJson.JSON
                ? RecordJson.string(comparison)
                : String.join("\n", ReportText.comparison(comparison)));
    return comparison.verdict() == Comparison.Direction.WORSE ? Exit.FINDINGS : Exit.FINE;
  }
}
