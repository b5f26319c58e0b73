package dev.evalsync.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.evalsync.formats.AtomicFiles;
import dev.evalsync.formats.Dataset;
import dev.evalsync.formats.DatasetFile;
import dev.evalsync.formats.DatasetReader;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.yaml.Yaml;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.Resources;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.rows.FailureModes;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The commented {@code evalsync.yml} that {@code init} writes.
 *
 * @param files the dataset, if one was named or found
 * @param answers a file of recorded answers that lies beside it
 */
public record StarterConfig(
    Optional<Path> files, Fields fields, List<Example> rows, Optional<Path> answers) {

  /** Reads the dataset at {@code path}, or else the one that is found in {@code folder}. */
  public static StarterConfig find(
      Path folder, Optional<Path> path, Fields fields, Consumer<String> notices) {
    Optional<Path> files = path.map(folder::resolve).or(() -> DatasetFinder.search(folder, fields));
    if (files.isEmpty()) {
      return new StarterConfig(files, fields, List.of(), Optional.empty());
    }
    Dataset dataset = new DatasetReader(fields).read(DatasetFile.under(files.get()));
    DatasetLoader.report(dataset.remarks(), notices);
    if (dataset.rows().isEmpty()) {
      throw new InvalidInputException(
          files.get() + " holds no rows. Name a dataset file, or a folder of them.");
    }
    return new StarterConfig(
        files, fields, dataset.examples(), DatasetFinder.answersBeside(folder, files.get()));
  }

  public String name() {
    return files.map(DatasetName::of).orElse("dataset");
  }

  public void write(Path file) {
    Path folder = requireNonNull(file.toAbsolutePath().normalize().getParent());
    AtomicFiles.write(file, text(folder).getBytes(UTF_8));
  }

  private String text(Path folder) {
    String source = files.map(path -> "files: " + relative(folder, path)).orElse("# files: evals");
    String target =
        answers
            .map(path -> "target:\n  type: recorded\n  file: " + relative(folder, path))
            .orElse("# target: {type: recorded, file: answers.jsonl}");
    String template = Resources.text(StarterConfig.class, "starter.yml.template");
    return template.formatted(Yaml.scalar(name()), source, fieldLines(), target)
        + failureModeLines();
  }

  private String fieldLines() {
    if (fields.columns().isEmpty()) {
      return "# To name the column that holds id, input, expected or notes:\n"
          + "    # fields: {notes: comment}";
    }
    return fields.columns().entrySet().stream()
        .map(column -> "\n      " + column.getKey() + ": " + Yaml.scalar(column.getValue()))
        .collect(Collectors.joining("", "fields:", ""));
  }

  /** A file's path from the configuration's folder, as a YAML value. */
  private static String relative(Path folder, Path file) {
    String path = folder.relativize(file.toAbsolutePath().normalize()).toString();
    return Yaml.scalar(path.isEmpty() ? "." : path.replace(File.separatorChar, '/'));
  }

  /** Lists the failure modes that rows name and that are not built in. */
  private String failureModeLines() {
    Set<String> ownFailureModes = new TreeSet<>();
    rows.forEach(row -> row.criteria().failureMode().ifPresent(ownFailureModes::add));
    ownFailureModes.removeAll(FailureModes.BUILT_IN.meanings().keySet());
    if (ownFailureModes.isEmpty()) {
      return "";
    }
    StringBuilder lines =
        new StringBuilder(
            """

            # Rows name these failure modes. Tell the judge what each one demands.
            # failure_modes:
            """);
    ownFailureModes.forEach(
        mode -> lines.append("#   ").append(Yaml.scalar(mode)).append(": A right answer …\n"));
    return lines.toString();
  }
}
