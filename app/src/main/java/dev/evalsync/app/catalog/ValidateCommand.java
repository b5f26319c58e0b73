package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.catalog.Findings;
import dev.evalsync.schemas.json.Json;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "validate",
    description = "Check the catalog's examples and pages against its rules. Writes nothing.",
    footer = {"", "Example:", "  evalsync validate --strict --format json"})
public final class ValidateCommand extends CatalogCommand {

  @Option(names = "--strict", description = "Fail on warnings too.")
  private boolean strict;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Override
  public Integer call() {
    Findings findings = Findings.of(compile());
    boolean valid = findings.isValid(strict);
    String output =
        format == TextOrJson.JSON
            ? Json.write(findings.json(valid)) + "\n"
            : findings.report(valid);
    out().append(output).flush();
    return valid ? Exit.FINE : Exit.FINDINGS;
  }
}
