package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "validate",
    sortOptions = false,
    description = "Check the catalog's examples and pages against its rules. Writes nothing.",
    footer = {"", "Example:", "  evalsync validate --strict --format json"})
final class ValidateCommand implements Callable<Integer> {
  private final Environment environment;

  @Option(names = "--strict", description = "Fail on warnings too.")
  private boolean strict;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Mixin private final CatalogOptions catalog = new CatalogOptions();

  ValidateCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Model model = catalog.compile(environment);
    Findings findings = Findings.of(model);
    boolean valid = findings.violations().isEmpty() && (!strict || findings.warnings().isEmpty());
    int count = model.entities().size();
    PrintWriter out = environment.out();
    if (format == TextOrJson.JSON) {
      out.println(Json.write(findings.json(valid).put("entities", count)));
    } else {
      out.println("validating " + count + (count == 1 ? " entity..." : " entities..."));
      out.print(findings.text());
      out.println(Texts.count(findings.violations().size(), "violation"));
      out.println(Texts.count(findings.warnings().size(), "warning"));
      out.println(valid ? "ok" : "failed");
    }
    return valid ? Exit.FINE : Exit.FINDINGS;
  }
}
