package dev.evalsync.app.datasets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.app.cli.ConfiguredCommand;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.FieldOption;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.config.Config;
import dev.evalsync.config.StarterConfig;
import dev.evalsync.config.matchspec.Matchspec;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = "Look at a dataset, and write a commented evalsync.yml for it.",
    footer = {"", "Example:", "  evalsync init evals/"})
public final class InitCommand extends ConfiguredCommand {

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "PATH",
      description =
          "A dataset file, a folder of them, or matchspec's harness or suite file. Default: the one"
              + " that is found here.")
  private @Nullable Path path;

  @Mixin private final FieldOption named = new FieldOption();

  @Option(
      names = "--suite",
      paramLabel = "NAME",
      description = "Only this suite of a matchspec.yml.")
  private @Nullable String suite;

  @Option(names = "--force", description = "Replace an existing configuration.")
  private boolean force;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Override
  public Integer call() {
    Path file = configFile();
    if (Files.exists(file) && !force) {
      throw new InvalidInputException(
          file + " exists already. Edit it, or replace it with --force.");
    }
    Path given =
        environment()
            .resolve(requireNonNullElse(path, Matchspec.usualFile(environment().variables())));
    if (Matchspec.isAt(given)) {
      return translate(given, file);
    }
    StarterConfig starter =
        StarterConfig.find(
            environment().folder(), Optional.ofNullable(path), named.fields(), err()::println);
    starter.write(file);
    out()
        .println(
            switch (format) {
              case TEXT -> "Wrote " + file + nextStep(starter);
              case JSON ->
                  Json.write(
                      Json.object()
                          .put("config", file.toString())
                          .put("dataset", starter.name())
                          .put("rows", starter.rows().size()));
            });
    return Exit.FINE;
  }

  private int translate(Path matchspec, Path file) {
    Matchspec translation =
        Matchspec.read(
            matchspec,
            Optional.ofNullable(suite),
            file.toAbsolutePath().resolveSibling("."),
            environment()::secret);
    List<String> datasets =
        Config.read(translation.root(environment()::secret)).known().configured();
    AtomicFiles.write(file, translation.text().getBytes(UTF_8));
    translation.notes().forEach(err()::println);
    ObjectNode json = Json.object().put("config", file.toString());
    datasets.forEach(json.putArray("datasets")::add);
    out()
        .println(
            format == TextOrJson.JSON
                ? Json.write(json)
                : "Wrote " + file + " for " + String.join(", ", datasets) + ". Next: evalsync run");
    return Exit.FINE;
  }

  private static String nextStep(StarterConfig starter) {
    return starter.files().isEmpty()
        ? ". No dataset was found here, so set files: or git: in it, or send rows to 'evalsync"
            + " serve'."
        : " for dataset %s, %s. Next: evalsync check %s"
            .formatted(starter.name(), Texts.count(starter.rows().size(), "row"), starter.name());
  }
}
