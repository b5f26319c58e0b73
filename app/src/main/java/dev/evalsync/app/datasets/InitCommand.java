package dev.evalsync.app.datasets;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.evalsync.app.cli.CommonOptions;
import dev.evalsync.app.cli.DatasetOptions;
import dev.evalsync.app.cli.Environment;
import dev.evalsync.app.cli.Exit;
import dev.evalsync.app.cli.FieldOption;
import dev.evalsync.app.cli.TextOrJson;
import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    sortOptions = false,
    description = "Look at a dataset, and write a commented evalsync.yml for it.",
    footer = {"", "Example:", "  evalsync init evals/"})
final class InitCommand implements Callable<Integer> {
  private static final List<String> USUAL_FOLDERS =
      List.of("evals", "eval", "datasets", "dataset", "examples");

  private final Environment environment;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "PATH",
      description = "A dataset file, or a folder of them. Default: the one that is found here.")
  private @Nullable Path path;

  @Mixin private final FieldOption named = new FieldOption();

  @Option(names = "--force", description = "Replace an existing configuration.")
  private boolean force;

  @Option(names = "--format", paramLabel = "FORMAT", description = "text or json.")
  private TextOrJson format = TextOrJson.TEXT;

  @Mixin private final CommonOptions common = new CommonOptions();

  InitCommand(Environment environment) {
    this.environment = environment;
  }

  @Override
  public Integer call() {
    Path file = common.configFile(environment);
    if (Files.exists(file) && !force) {
      throw new InvalidInputException(
          file + " exists already. Edit it, or replace it with --force.");
    }
    Fields columns = named.fields();
    Optional<Path> found =
        Optional.ofNullable(path).map(environment::resolve).or(() -> search(columns));
    String name = found.map(DatasetName::of).orElse("dataset");
    List<Example> rows = found.map(files -> read(files, columns)).orElse(List.of());
    Optional<Path> answers = found.flatMap(this::answersBeside);
    Set<String> modes = new TreeSet<>();
    rows.forEach(row -> row.criteria().failureMode().ifPresent(modes::add));
    modes.removeAll(FailureModes.BUILT_IN.meanings().keySet());

    Path folder = requireNonNull(file.toAbsolutePath().normalize().getParent());
    AtomicFiles.write(
        file,
        new StarterConfig(
                name,
                found.map(files -> from(folder, files)),
                columns,
                answers.map(one -> from(folder, one)),
                modes)
            .text()
            .getBytes(UTF_8));
    if (format == TextOrJson.JSON) {
      environment
          .out()
          .println(
              Json.write(
                  Json.object()
                      .put("config", file.toString())
                      .put("dataset", name)
                      .put("rows", rows.size())));
    } else if (found.isEmpty()) {
      environment
          .out()
          .println(
              "Wrote "
                  + file
                  + ". No dataset was found here, so set files: or git: in it, or send rows to"
                  + " 'evalsync serve'.");
    } else {
      environment
          .out()
          .println(
              "Wrote "
                  + file
                  + " for dataset "
                  + name
                  + ", "
                  + Texts.count(rows.size(), "row")
                  + ". Next: evalsync check "
                  + name);
    }
    return Exit.FINE;
  }

  private List<Example> read(Path files, Fields columns) {
    Dataset dataset = new DatasetReader(columns).read(DatasetFile.under(files));
    DatasetOptions.print(dataset.remarks(), environment);
    if (dataset.rows().isEmpty()) {
      throw new InvalidInputException(
          files + " holds no rows. Name a dataset file, or a folder of them.");
    }
    return dataset.examples();
  }

  /** The one dataset in the current folder, or in a folder of a usual name. */
  private Optional<Path> search(Fields columns) {
    List<Path> found;
    try (Stream<Path> entries = Files.list(environment.folder())) {
      found = entries.sorted().filter(entry -> isDataset(entry, columns)).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (found.size() > 1) {
      throw new InvalidInputException(
          "There are several datasets here: "
              + found.stream().map(Path::toString).collect(Collectors.joining(", "))
              + ". Name one, or take them together with 'evalsync init .'.");
    }
    return found.stream().findFirst();
  }

  private static boolean isDataset(Path entry, Fields columns) {
    String name = String.valueOf(entry.getFileName());
    if (Files.isDirectory(entry)) {
      return USUAL_FOLDERS.contains(name) && !DatasetFile.under(entry).isEmpty();
    }
    // Any Markdown file would read as a row, and a table is a dataset even if its columns are
    // unclear.
    if (!DatasetFile.holdsRows(name) || name.endsWith(".md")) {
      return false;
    }
    AtomicBoolean any = new AtomicBoolean(name.endsWith(".csv") || name.endsWith(".tsv"));
    new DatasetReader(columns).salvage(DatasetFile.under(entry), row -> any.set(true));
    return any.get();
  }

  private Optional<Path> answersBeside(Path dataset) {
    return Stream.of(
            dataset.resolve("answers.jsonl"),
            dataset.resolveSibling("answers.jsonl"),
            environment.resolve(Path.of("answers.jsonl")))
        .filter(file -> Files.isRegularFile(file) && !file.equals(dataset))
        .findFirst();
  }

  private static String from(Path folder, Path file) {
    String relative = folder.relativize(file.toAbsolutePath().normalize()).toString();
    return relative.isEmpty() ? "." : relative.replace(File.separatorChar, '/');
  }
}
