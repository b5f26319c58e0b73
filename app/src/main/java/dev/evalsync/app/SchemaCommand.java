package dev.evalsync.app;

import dev.evalsync.app.cli.BaseCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.config.Config;
import dev.evalsync.schemas.Resources;
import picocli.CommandLine.Command;

@Command(
    name = "schema",
    description = "Print the JSON Schema of evalsync.yml, for completion in an editor.",
    footer = {"", "Example:", "  evalsync schema > evalsync.schema.json"})
final class SchemaCommand extends BaseCommand {
  @Override
  public Integer call() {
    out().append(Resources.text(Config.class, "evalsync.schema.json")).flush();
    return Exit.FINE;
  }
}
