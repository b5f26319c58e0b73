package dev.evalsync.app.catalog;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.model.Entity;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.catalog.output.EntityJson;
import dev.evalsync.catalog.output.Indented;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "graph",
    sortOptions = false,
    description = "Print the compiled entities as JSON, without validating them.",
    footer = {"", "Example:", "  evalsync graph --filter summarization --fields id,tags,related"})
final class GraphCommand implements Callable<Integer> {
  enum Output {
    JSON
  }

  private final Environment environment;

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

  @Mixin private final CatalogOptions catalog = new CatalogOptions();

  GraphCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Model model = catalog.compile(environment);
    environment.err().append(new Findings(List.of(), model.warnings()).text()).flush();
    List<String> keys =
        fields.isEmpty()
            ? Backends.ENTITY_FIELDS.stream()
                .filter(key -> !Backends.RARELY_WANTED.contains(key))
                .toList()
            : known(model);
    ObjectNode json = new EntityJson(model, keys, fields.isEmpty()).of(chosen(model));
    environment.out().append(pretty ? Indented.json(json) : Json.write(json) + "\n").flush();
    return Exit.FINE;
  }

  private List<String> known(Model model) {
    List<String> keys = fields.stream().map(String::strip).toList();
    for (String key : keys) {
      if (!EntityJson.knows(model, key)) {
        throw new InvalidInputException(
            "No entity has a key \""
                + key
                + "\". Use a frontmatter key, or one of "
                + String.join(", ", Backends.ENTITY_FIELDS)
                + ".");
      }
    }
    return keys;
  }

  private List<Entity> chosen(Model model) {
    List<Entity> entities = section == null ? model.entities() : model.bySection().get(section);
    if (entities == null) {
      throw new InvalidInputException(
          "There is no section \""
              + section
              + "\". The sections are: "
              + String.join(", ", model.sections().keySet())
              + ".");
    }
    List<Entity> chosen =
        entities.stream().filter(entity -> id == null || entity.id().equals(id)).toList();
    if (id != null && chosen.isEmpty()) {
      throw new InvalidInputException(
          "There is no entity \"" + id + "\". List them with: evalsync graph --fields id");
    }
    return chosen;
  }
}
