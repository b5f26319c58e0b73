package dev.evalsync.app.runs;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.judge.reports.ComparisonReport;
import dev.evalsync.judge.reports.ReportFormat;
import dev.evalsync.judge.reports.ReportSet;
import dev.evalsync.judge.reports.ReportText;
import dev.evalsync.judge.runs.ReportFile;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.judge.stats.Comparisons;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.runs.Comparison;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
  private static final Set<ReportFormat> FORMATS =
      EnumSet.of(ReportFormat.TEXT, ReportFormat.JSON, ReportFormat.MARKDOWN, ReportFormat.HTML);

  @Parameters(
      index = "0",
      paramLabel = "RUN_A",
      description = "The earlier run: an id, a file saved from run --format json, or latest.")
  private String first = "";

  @Parameters(index = "1", paramLabel = "RUN_B", description = "The later run.")
  private String second = "";

  @Option(names = "--format", paramLabel = "FORMAT", description = "text, json, markdown or html.")
  private ReportFormat format = ReportFormat.TEXT;

  @Mixin private final OutputOption output = new OutputOption();

  @Mixin private final RunStoreOption location = new RunStoreOption();

  @Override
  public Integer call() throws IOException {
    if (!FORMATS.contains(format)) {
      throw new InvalidInputException("--format must be text, json, markdown or html.");
    }
    output.check(environment(), FORMATS);
    readConfig();
    RunStore store = location.open(environment());
    Path a = store.locate(first, any -> true);
    Path b = store.locate(second, any -> true);
    Comparison comparison = Comparisons.of(ReportFile.read(a), ReportFile.read(b));
    Set<String> moved = ComparisonReport.rowsShown(comparison);
    ReportText.warnings(comparison).forEach(err()::println);
    output.print(
        ReportSet.of(
            ComparisonReport.of(
                comparison,
                title(a, comparison.runA()),
                ReportFile.rows(a, moved),
                title(b, comparison.runB()),
                ReportFile.rows(b, moved))),
        format,
        environment());
    return Math.max(
        requireCompleteOutput(),
        comparison.verdict() == Comparison.Direction.WORSE ? Exit.FINDINGS : Exit.FINE);
  }

  private static String title(Path report, String id) {
    JsonNode head = ReportFile.head(report);
    String known =
        Stream.of("name", "target")
            .map(head::path)
            .filter(JsonNode::isTextual)
            .map(JsonNode::asText)
            .collect(Collectors.joining(", "));
    return known.isEmpty() ? id : id + " (" + known + ")";
  }
}
