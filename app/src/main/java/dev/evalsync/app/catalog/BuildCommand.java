package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.catalog.Build;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.schemas.json.Json;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "build",
    sortOptions = false,
    description = "Compile examples and pages to dataset.json and a static site.",
    footer = {
      "",
      "Examples:",
      "  evalsync build --clean",
      "  evalsync build evals/research.jsonl --output public"
    })
final class BuildCommand implements Callable<Integer> {
  private final Environment environment;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Mixin private final BuildOptions options = new BuildOptions();

  BuildCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    CatalogConfig config = options.config(environment);
    Build.Outcome outcome =
        options
            .build()
            .run(config.settings(), config.buildTime(environment.clock()), environment.err());
    if (format == TextOrJson.JSON) {
      environment.out().println(Json.write(outcome.json()));
    }
    return outcome.succeeded() ? Exit.FINE : Exit.FINDINGS;
  }
}
