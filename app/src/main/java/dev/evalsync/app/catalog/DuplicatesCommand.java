package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.DatasetCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.catalog.Findings;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.duplicates.DuplicateFinder;
import dev.evalsync.catalog.duplicates.DuplicateReport;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.CatalogCompiler;
import dev.evalsync.formats.Dataset;
import dev.evalsync.judge.embeddings.MiniLm;
import dev.evalsync.schemas.InvalidInputException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "duplicates",
    description =
        "Find rows whose inputs are the same or nearly so. Exits with 1 when there are any.",
    footer = {"", "Example:", "  evalsync duplicates evals/ --semantic"})
public final class DuplicatesCommand extends DatasetCommand {

  @Option(
      names = "--threshold",
      paramLabel = "SHARE",
      description = "How alike the wording must be. Default: 0.85.")
  private double threshold = 0.85;

  @Option(
      names = "--semantic",
      description = "Also find paraphrases, with the bundled embedding model.")
  private boolean semantic;

  @Option(
      names = "--semantic-threshold",
      paramLabel = "COSINE",
      description = "How alike the meaning must be. Default: 0.82.")
  private double cosine = 0.82;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Override
  public Integer call() {
    if (!(threshold > 0 && threshold <= 1 && cosine > 0 && cosine <= 1)) {
      throw new InvalidInputException("A threshold must be above 0 and at most 1, such as 0.85.");
    }
    List<Dataset.Row> rows =
        impliedCatalog()
            .map(this::examples)
            .orElseGet(() -> loader(dataset(readConfig())).read().rows());
    DuplicateFinder duplicates = new DuplicateFinder(rows).near(threshold);
    if (semantic) {
      duplicates.paraphrases(new MiniLm()::embed, cosine);
    }
    DuplicateReport report = new DuplicateReport(rows.size(), duplicates.pairs());
    out().append(format == TextOrJson.JSON ? report.json() : report.text()).flush();
    return report.pairs().isEmpty() ? Exit.FINE : Exit.FINDINGS;
  }

  private List<Dataset.Row> examples(CatalogConfig config) {
    Catalog catalog =
        CatalogCompiler.compile(config.settings(), config.buildTime(environment().clock()));
    err().append(Findings.warningsOf(catalog).text()).flush();
    List<Dataset.Row> rows = catalog.rows();
    if (rows.isEmpty()) {
      throw new InvalidInputException(
          config.settings().input().dir() + " holds no examples. Add the PATH of a dataset.");
    }
    return rows;
  }
}
