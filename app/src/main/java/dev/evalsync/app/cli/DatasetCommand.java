package dev.evalsync.app.cli;

import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.DatasetLoader;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** A command that reads the dataset that its {@code PATH} names. */
public abstract class DatasetCommand extends ConfiguredCommand {

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "A dataset file, a folder of them, a configured dataset's name, langsmith:NAME or"
              + " langfuse:NAME. Default: what is configured.")
  private @Nullable String path;

  @Mixin private final FieldOption named = new FieldOption();

  protected Optional<String> path() {
    return Optional.ofNullable(path);
  }

  /** The dataset that {@code PATH} names, or with no path every configured one. */
  protected List<DatasetConfig> datasets(Config config) {
    return path().isPresent() || config.datasets().size() < 2
        ? List.of(dataset(config))
        : config.datasets().stream().map(dataset -> dataset.withFields(named.fields())).toList();
  }

  /** The dataset's settings, with {@code --field} applied. */
  protected DatasetConfig dataset(Config config) {
    if (path().isPresent()) {
      return config.select(path().get(), environment().folder()).withFields(named.fields());
    }
    if (config.datasets().size() != 1) {
      throw new InvalidInputException(
          config.datasets().isEmpty()
              ? "Say which dataset: add the PATH of a file or a folder, or set one up with"
                  + " 'evalsync init PATH'."
              : "Say which dataset: add the PATH of a file or a folder, or one of "
                  + String.join(", ", config.known().configured())
                  + ".");
    }
    return config.datasets().get(0).withFields(named.fields());
  }

  /**
   * The catalog whose examples are meant, when no {@code PATH} is given and no dataset is
   * configured.
   */
  protected Optional<CatalogConfig> impliedCatalog() {
    Section root = Section.read(configFile(), environment()::secret);
    if (path != null || root.has("datasets")) {
      return Optional.empty();
    }
    Optional<CatalogConfig> catalog =
        CatalogConfig.isOwnFile(root)
            ? Optional.of(new CatalogConfig(root, environment().variables()))
            : CatalogConfig.find(super.readConfig().root(), environment().variables());
    return catalog.map(found -> found.withFields(named.fields()));
  }

  /** Reads a dataset's rows, and prints the reader's notices as messages. */
  protected DatasetLoader loader(DatasetConfig dataset) {
    return new DatasetLoader(dataset, err()::println);
  }
}
