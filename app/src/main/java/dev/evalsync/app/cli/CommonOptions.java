package dev.evalsync.app.cli;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.config.Config;
import dev.evalsync.formats.config.Section;
import dev.evalsync.schemas.InvalidInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that every command has. */
public final class CommonOptions {
  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The configuration. Default: ./evalsync.yml, if there is one.")
  private @Nullable Path file;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  /** Where the configuration is, or would be. */
  public Path configFile(Environment environment) {
    return environment.resolve(requireNonNullElse(file, Path.of("evalsync.yml")));
  }

  public Config config(Environment environment) {
    Path path = configFile(environment);
    if (file != null && !Files.isRegularFile(path)) {
      throw new InvalidInputException("There is no configuration file " + path + ".");
    }
    return Config.read(Section.read(path, environment::secret));
  }
}
