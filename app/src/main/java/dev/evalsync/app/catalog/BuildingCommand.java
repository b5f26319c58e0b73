package dev.evalsync.app.catalog;

import dev.evalsync.catalog.Build;
import dev.evalsync.catalog.config.CatalogConfig;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that writes the catalog's output: {@code build} or {@code watch}. */
abstract class BuildingCommand extends CatalogCommand {

  @Option(
      names = "--output",
      paramLabel = "DIR",
      description = "Write here, whatever the configuration says.")
  private @Nullable Path output;

  @Option(
      names = "--clean",
      description = "Remove all else from the output folder, if a build made that folder.")
  private boolean clean;

  @Option(
      names = "--only",
      paramLabel = "BACKEND",
      description = "Run one of html, json, sitemap, rss and search.")
  private @Nullable String only;

  @Option(names = "--no-validate", description = "Write even when validation fails.")
  private boolean noValidate;

  @Option(names = "--verbose", description = "Show the time that each pass takes.")
  private boolean verbose;

  @Option(names = "--quiet", description = "Show only problems.")
  private boolean quiet;

  @Override
  CatalogConfig catalog() {
    CatalogConfig config = super.catalog();
    return output == null ? config : config.withOutput(environment().resolve(output));
  }

  Build build() {
    return new Build(clean, Optional.ofNullable(only), !noValidate, verbose, quiet);
  }
}
