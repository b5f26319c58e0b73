package dev.evalsync.app.catalog;

import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.FieldOption;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.CatalogCompiler;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.FilesSource;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that compiles a catalog. */
abstract class CatalogCommand extends ConfiguredCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "A folder, a dataset file, or a configured dataset's name. Default: the catalog's input"
              + " folder, or the only configured dataset.")
  private @Nullable Path path;

  @Option(names = "--drafts", description = "Include drafts.")
  private boolean drafts;

  @Mixin private final FieldOption fieldOption = new FieldOption();

  CatalogConfig catalog() {
    Section root = Section.read(configFile(), environment()::secret);
    CatalogConfig catalog =
        CatalogConfig.isOwnFile(root)
            ? withPath(new CatalogConfig(root, environment().variables()))
            : besideDatasets(readConfig());
    catalog = catalog.withFields(fieldOption.fields());
    return drafts ? catalog.with("input.drafts", "true") : catalog;
  }

  Catalog compile() {
    CatalogConfig config = catalog();
    return CatalogCompiler.compile(config.settings(), config.buildTime(environment().clock()));
  }

  private CatalogConfig withPath(CatalogConfig catalog) {
    if (path == null) {
      return catalog;
    }
    if (!Files.exists(environment().resolve(path))) {
      throw new InvalidInputException("There is no file or folder \"" + path + "\".");
    }
    return catalog.with("input.dir", environment().resolve(path));
  }

  /** With an evalsync.yml, {@code PATH} means what it means to the other commands. */
  private CatalogConfig besideDatasets(Config config) {
    Optional<CatalogConfig> configured =
        CatalogConfig.find(config.root(), environment().variables());
    if (path == null && configured.isPresent()) {
      return configured.get();
    }
    if (path == null && config.datasets().size() != 1) {
      throw new InvalidInputException(
          "No catalog is configured: there is no catalog key in "
              + config.root().file()
              + " and no schemaflux.yml. Add one, or name the folder, as in: evalsync build"
              + " examples");
    }
    DatasetConfig dataset =
        path == null
            ? config.datasets().get(0)
            : config.select(path.toString(), environment().folder());
    if (!(dataset.source().orElse(null) instanceof FilesSource)
        && (path == null || !Files.exists(environment().resolve(path)))) {
      throw new InvalidInputException(
          "Dataset "
              + dataset.name()
              + " is not in files here. Name its path in a checkout, or a file saved from 'evalsync"
              + " export'.");
    }
    CatalogConfig catalog =
        configured.orElseGet(
            () -> CatalogConfig.defaults(config.root(), environment().variables()));
    // A folder with the name of a dataset that lives elsewhere is most likely its checkout.
    CatalogConfig withInput =
        dataset.source().orElse(null) instanceof FilesSource files
            ? catalog.with("input.dir", files.path())
            : withPath(catalog);
    return withInput.withFields(dataset.fields());
  }
}
