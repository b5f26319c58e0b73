package dev.evalsync.app.cli;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.config.Config;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that reads evalsync.yml. */
public abstract class ConfiguredCommand extends BaseCommand {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      order = 1,
      description = "The configuration. Default: ./evalsync.yml, if there is one.")
  private @Nullable Path file;

  /** Where the configuration is, or would be. */
  protected Path configFile() {
    return environment().resolve(requireNonNullElse(file, Path.of("evalsync.yml")));
  }

  protected boolean hasConfigOption() {
    return file != null;
  }

  protected Config readConfig() {
    if (file != null && !Files.isRegularFile(configFile())) {
      throw new InvalidInputException("There is no configuration file " + configFile() + ".");
    }
    return Config.read(Section.read(configFile(), environment()::secret));
  }
}
