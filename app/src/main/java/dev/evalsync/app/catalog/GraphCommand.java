package dev.evalsync.app.catalog;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.catalog.Findings;
import dev.evalsync.catalog.GraphQuery;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "graph",
    description = "Print the compiled entities as JSON, without validating them.",
    footer = {"", "Example:", "  evalsync graph --filter summarization --fields id,tags,related"})
public final class GraphCommand extends CatalogCommand {
  enum Output {
    JSON
  }

  @Option(names = "--filter", paramLabel = "SECTION", description = "Only this section.")
  private @Nullable String section;

  @Option(names = "--entity", paramLabel = "ID", description = "Only this entity.")
  private @Nullable String id;

  @Option(
      names = "--fields",
      split = ",",
      paramLabel = "KEY",
      description = "Only these keys: an entity's, or its frontmatter's.")
  private List<String> fields = new ArrayList<>();

  @Option(
      names = "--pretty",
      negatable = true,
      defaultValue = "true",
      fallbackValue = "true",
      description = "Indent. On by default.")
  private boolean pretty;

  @Option(names = "--format", paramLabel = "FORMAT", description = "json.")
  Output format = Output.JSON;

  @Override
  public Integer call() {
    Catalog catalog = compile();
    err().append(Findings.warningsOf(catalog).text()).flush();
    ObjectNode json = new GraphQuery(section, id, fields).run(catalog);
    out().append(pretty ? Json.writeIndented(json) : Json.write(json) + "\n").flush();
    return Exit.FINE;
  }
}
