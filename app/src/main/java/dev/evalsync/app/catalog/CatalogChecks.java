package dev.evalsync.app.catalog;

import static dev.evalsync.catalog.config.SafePaths.whole;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.catalog.Violation;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Compiler;
import dev.evalsync.config.Config;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** The catalog's validation, for {@code check}. */
public final class CatalogChecks {
  private CatalogChecks() {}

  /** What {@code validate} finds in the files at this path; nothing if no catalog covers them. */
  public static List<Violation> violations(Config config, Path dataset, Environment environment) {
    Optional<Settings> catalog =
        CatalogConfig.find(config.root().beside("evalsync.yml"), config.root(), environment)
            .map(Settings::read);
    if (catalog.isEmpty()) {
      return List.of();
    }
    Path checked = whole(dataset);
    Path input = whole(catalog.get().input().dir());
    if (!checked.startsWith(input) && !input.startsWith(checked)) {
      return List.of();
    }
    return Compiler.compile(catalog.get(), CatalogConfig.now(environment)).violations().stream()
        .filter(violation -> whole(Path.of(violation.file())).startsWith(checked))
        .toList();
  }
}
