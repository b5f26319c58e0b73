package dev.evalsync.app.catalog;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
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

  @Mixin private final Build build = new Build();

  BuildCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Build.Outcome outcome = build.run(build.settings(environment), environment);
    if (format == TextOrJson.JSON) {
      ObjectNode report =
          outcome.findings().json(outcome.succeeded()).put("entities", outcome.entities());
      ArrayNode output = report.putArray("output");
      outcome
          .files()
          .forEach(
              (folder, files) ->
                  output.addObject().put("dir", folder.toString()).put("files", files));
      environment.out().println(Json.write(report));
    }
    return outcome.succeeded() ? Exit.FINE : Exit.FINDINGS;
  }
}
