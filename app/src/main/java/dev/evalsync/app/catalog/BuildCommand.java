package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.catalog.Build;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.schemas.json.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "build",
    description = "Compile examples and pages to dataset.json and a static site.",
    footer = {
      "",
      "Examples:",
      "  evalsync build --clean",
      "  evalsync build evals/research.jsonl --output public"
    })
public final class BuildCommand extends BuildingCommand {

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Override
  public Integer call() {
    CatalogConfig config = catalog();
    Build.Outcome outcome =
        build().run(config.settings(), config.buildTime(environment().clock()), err());
    if (format == TextOrJson.JSON) {
      out().println(Json.write(outcome.json()));
    }
    return outcome.succeeded() ? Exit.FINE : Exit.FINDINGS;
  }
}
