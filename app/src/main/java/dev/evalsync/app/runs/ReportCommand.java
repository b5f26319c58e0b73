package dev.evalsync.app.runs;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.judge.reports.ReportFormat;
import dev.evalsync.judge.reports.ReportSet;
import dev.evalsync.judge.runs.ReportFile;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.util.EnumSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "report",
    description =
        "Print a saved run's report again, in any format. Exits with 0 whatever its gate said.",
    footer = {"", "Example:", "  evalsync report latest --output report.html"})
public final class ReportCommand extends ConfiguredCommand {
  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "RUN",
      description = "An id, a file saved from run --format json, or latest. Default: latest.")
  private String run = "latest";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "text, json, junit, markdown, html or csv.")
  private ReportFormat format = ReportFormat.TEXT;

  @Mixin private final OutputOption output = new OutputOption();
  @Mixin private final RunStoreOption location = new RunStoreOption();

  @Override
  public Integer call() throws IOException {
    output.check(environment(), EnumSet.allOf(ReportFormat.class));
    RunReport report = ReportFile.whole(location.open(environment()).locate(run, any -> true));
    output.print(ReportSet.of(report), format, environment());
    return requireCompleteOutput();
  }
}
