package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.FieldOption;
import dev.evalsync.catalog.config.ConfigSource;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Compiler;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.FilesSource;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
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
          "A folder, a dataset file, or a configured dataset's name. Default: the catalog's input"
              + " folder, or the only configured dataset.")
  private @Nullable Path path;

  @Option(names = "--drafts", description = "Include drafts.")
  private boolean drafts;

  @Mixin private final FieldOption named = new FieldOption();

  @Mixin private final CommonOptions common = new CommonOptions();

  ConfigSource source(Environment environment) {
    Path file = common.configFile(environment);
    Section root = Section.read(file, environment::secret);
    ConfigSource source =
        Files.exists(file) && CatalogConfig.isOwnFile(file, root)
            ? withPath(CatalogConfig.ofOwnFile(file, root, environment), environment)
            : besideDatasets(file, common.config(environment), environment);
    source = withFields(source, named.fields());
    return drafts ? source.with("input.drafts", "true") : source;
  }

  Model compile(Environment environment) {
    return Compiler.compile(Settings.read(source(environment)), CatalogConfig.now(environment));
  }

  private ConfigSource withPath(ConfigSource source, Environment environment) {
    if (path == null) {
      return source;
    }
    if (!Files.exists(environment.resolve(path))) {
      throw new InvalidInputException("There is no file or folder \"" + path + "\".");
    }
    return source.with("input.dir", environment.resolve(path));
  }

  /** With an evalsync.yml, {@code PATH} means what it means to the other commands. */
  private ConfigSource besideDatasets(Path file, Config config, Environment environment) {
    Optional<ConfigSource> catalog = CatalogConfig.find(file, config.root(), environment);
    if (path == null && catalog.isPresent()) {
      return catalog.get();
    }
    if (path == null && config.datasets().size() != 1) {
      throw new InvalidInputException(
          "No catalog is configured: there is no catalog key in "
              + file
              + " and no schemaflux.yml. Add one, or name the folder, as in: evalsync build"
              + " examples");
    }
    DatasetConfig dataset =
        path == null
            ? config.datasets().get(0)
            : config.select(path.toString(), environment.folder());
    if (!(dataset.source().orElse(null) instanceof FilesSource)
        && (path == null || !Files.exists(environment.resolve(path)))) {
      throw new InvalidInputException(
          "Dataset "
              + dataset.name()
              + " is not in files here. Name its path in a checkout, or a file saved from 'evalsync"
              + " export'.");
    }
    ConfigSource source = catalog.orElseGet(() -> CatalogConfig.defaults(file, environment));
    // A folder with the name of a dataset that lives elsewhere is most likely its checkout.
    return withFields(
        dataset.source().orElse(null) instanceof FilesSource files
            ? source.with("input.dir", files.path())
            : withPath(source, environment),
        dataset.fields());
  }

  private static ConfigSource withFields(ConfigSource source, Fields fields) {
    ConfigSource changed = source;
    for (Map.Entry<String, String> field : fields.columns().entrySet()) {
      changed = changed.with("input.fields." + field.getKey(), field.getValue());
    }
    return changed;
  }
}
