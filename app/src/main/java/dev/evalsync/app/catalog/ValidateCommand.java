package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.catalog.Findings;
import dev.evalsync.schemas.json.Json;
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
    Findings findings = Findings.of(catalog.compile(environment));
    boolean valid = findings.isValid(strict);
    String output =
        format == TextOrJson.JSON
            ? Json.write(findings.json(valid)) + "\n"
            : findings.report(valid);
    environment.out().append(output).flush();
    return valid ? Exit.FINE : Exit.FINDINGS;
  }
}
