package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.config.Section;
import dev.evalsync.catalog.config.ConfigSource;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Compiler;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What the commands that compile a catalog have in common. */
final class CatalogOptions {
  @Parameters(
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "The folder or dataset file to read. Default: input.dir, under catalog in ./evalsync.yml"
              + " or in ./schemaflux.yml.")
  private @Nullable Path path;

  @Option(names = "--drafts", description = "Include drafts.")
  private boolean drafts;

  @Option(
      names = "--field",
      paramLabel = "PART=COLUMN",
      description = "The column that holds id, input, expected or notes.")
  private Map<String, String> fields = new HashMap<>();

  @Mixin private final CommonOptions common = new CommonOptions();

  ConfigSource source(Environment environment) {
    ConfigSource source = configured(environment);
    if (path != null) {
      source = source.with("input.dir", environment.resolve(path));
    }
    for (Map.Entry<String, String> field : new Fields(fields).columns().entrySet()) {
      source = source.with("input.fields." + field.getKey(), field.getValue());
    }
    return drafts ? source.with("input.drafts", "true") : source;
  }

  Model compile(Environment environment) {
    return Compiler.compile(
        Settings.read(source(environment)), CatalogConfig.now(environment), (pass, took) -> {});
  }

  private ConfigSource configured(Environment environment) {
    Path file = common.configFile(environment);
    Section root = Section.read(file, environment::secret);
    if (Files.exists(file) && CatalogConfig.isOwnFile(file, root)) {
      return CatalogConfig.ofOwnFile(file, root, environment);
    }
    Optional<ConfigSource> found =
        CatalogConfig.find(file, common.config(environment).root(), environment);
    if (found.isEmpty() && path == null) {
      throw new InvalidInputException(
          "No catalog is configured: there is no catalog key in "
              + file
              + " and no schemaflux.yml. Add one, or name"
              + " the folder, as in: evalsync build examples");
    }
    return found.orElseGet(() -> CatalogConfig.defaults(file, environment));
  }
}
