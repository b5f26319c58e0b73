package dev.evalsync.app.cli;

import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.CatalogCompiler;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.FilesSource;
import dev.evalsync.config.matchspec.Matchspec;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.DatasetName;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * A command that takes several datasets at once, and also takes them from matchspec's files or a
 * catalog.
 */
public abstract class ScoringCommand extends DatasetCommand {
  @Option(
      names = "--suite",
      paramLabel = "NAME",
      description = "Only this suite of a matchspec.yml.")
  private @Nullable String suite;

  private List<String> notes = List.of();
  private boolean translated;

  /** A matchspec file takes the place of evalsync.yml. */
  @Override
  protected Config readConfig() {
    Optional<Path> file = matchspecFile();
    if (file.isEmpty()) {
      if (suite != null) {
        throw new InvalidInputException(
            "--suite is for a matchspec.yml. Give its path, or leave --suite out.");
      }
      return withCatalog();
    }
    Path folder = Matchspec.folderOf(file.get(), environment().folder());
    Matchspec translation =
        Matchspec.read(file.get(), Optional.ofNullable(suite), folder, environment()::secret);
    notes = translation.notes();
    translated = true;
    return Config.read(translation.root(environment()::secret));
  }

  private Optional<Path> matchspecFile() {
    Stream<Path> usual =
        Files.exists(configFile())
            ? Stream.of(configFile())
            : Stream.of(Matchspec.usualFile(environment().variables()))
                .filter(file -> !hasConfigOption() && super.path().isEmpty())
                .map(environment().folder()::resolve);
    Optional<Path> given =
        super.path().map(environment().folder()::resolve).filter(Matchspec::isAt);
    return given.or(() -> usual.filter(Matchspec::isAt).findFirst());
  }

  /** With no path and no dataset, the examples of a catalog here are meant. */
  private Config withCatalog() {
    Optional<CatalogConfig> catalog = impliedCatalog();
    Config config =
        catalog.isPresent()
                && CatalogConfig.isOwnFile(Section.read(configFile(), environment()::secret))
            ? Config.read(Section.of(configFile(), Json.object(), environment()::secret))
            : super.readConfig();
    if (catalog.isEmpty()) {
      return config;
    }
    Settings settings = catalog.get().settings();
    Set<Path> files =
        CatalogCompiler.compile(settings, catalog.get().buildTime(environment().clock()))
            .rows()
            .stream()
            .map(row -> Path.of(row.at().file()).toAbsolutePath().normalize())
            .collect(Collectors.toSet());
    Path folder = settings.input().dir();
    return config.with(
        new DatasetConfig(
            DatasetName.of(folder),
            Optional.of(new FilesSource(folder, Optional.of(files))),
            settings.input().fields(),
            config.defaults()));
  }

  @Override
  protected Optional<String> path() {
    return super.path()
        .filter(given -> !(translated && Matchspec.isAt(environment().folder().resolve(given))));
  }

  /** What the translation of matchspec's files left out. */
  protected List<String> notes() {
    return notes;
  }
}
