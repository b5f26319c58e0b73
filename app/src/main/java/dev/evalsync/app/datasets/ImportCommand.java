package dev.evalsync.app.datasets;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetLoader;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetWriter;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.FileFormats;
import dev.evalsync.formats.InvalidDatasetException;
import dev.evalsync.formats.Remarks;
import dev.evalsync.formats.logs.LogImport;
import dev.evalsync.formats.logs.LogImportSummary;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.rows.Example;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "import",
    description = "Turn production logs into rows, with personal data masked.",
    footer = {
      "",
      "Example:",
      "  evalsync import app.log --field input=request.prompt --labelled > new.jsonl"
    })
public final class ImportCommand extends ConfiguredCommand {

  @Parameters(
      index = "0",
      paramLabel = "FILE",
      description = "A log in JSON Lines, JSON, YAML or CSV.")
  private Path file = Path.of("");

  @Option(
      names = "--field",
      paramLabel = "PART=PATH",
      description =
          "Where an entry has its id, input, expected or notes, such as"
              + " request.messages[-1].content.")
  private Map<String, String> fields = new HashMap<>();

  @Option(
      names = "--keep",
      paramLabel = "PATH",
      description = "Keep this value in metadata. Can be repeated.")
  private List<String> keep = new ArrayList<>();

  @Option(
      names = {"--labelled", "--labeled"},
      description = "Take only entries with a person's label, correction or note.")
  private boolean labelled;

  @Option(
      names = "--against",
      paramLabel = "PATH",
      description = "Leave out inputs that this dataset already has.")
  private @Nullable String against;

  @Option(
      names = "--no-mask",
      description = "Keep e-mail addresses, phone numbers, card numbers and API keys.")
  private boolean noMask;

  @Option(names = "--skip-broken", description = "Go on past lines that can't be read.")
  private boolean skipBroken;

  @Option(
      names = "--to",
      paramLabel = "FORMAT",
      description = "The rows' format: jsonl, json, yaml (matchspec) or csv.")
  private String to = "jsonl";

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "The counts on standard error: text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Override
  public Integer call() {
    DatasetWriter writer = FileFormats.writer(to);
    Config config = readConfig();
    Path path = environment().resolve(file);
    if (Files.isDirectory(path)) {
      throw new InvalidInputException(path + " is a folder. Name one log file.");
    }
    List<Example> existing =
        against == null
            ? List.of()
            : new DatasetLoader(config.select(against, environment().folder()), err()::println)
                .read()
                .examples();
    LogImport.Result result =
        new LogImport(new Fields(fields), keep, labelled, !noMask)
            .read(DatasetFile.under(path).get(0), existing);
    if (!result.broken().isEmpty() && !skipBroken) {
      throw new InvalidInputException(
          new InvalidDatasetException(result.broken()).getMessage()
              + "\nTo import the rest, add --skip-broken.");
    }
    writer.write(DatasetName.of(path), result.rows(), out());
    out().flush();
    LogImportSummary summary = new LogImportSummary(result, !noMask);
    if (format == TextOrJson.JSON) {
      err().println(Json.write(summary.toJson()));
    } else {
      DatasetLoader.report(result.remarks(), err()::println);
      DatasetLoader.report(new Remarks(result.broken(), List.of()), err()::println);
      err().println(summary.text());
    }
    return requireCompleteOutput();
  }
}
