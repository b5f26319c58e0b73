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
    return """
    # Paths are relative to this file. A secret is only ever named, by a key that ends in _env.
    datasets:
      - name: %s
        %s
        # To follow a branch, in place of files:
        # git: {url: "https://example.com/evals.git", branch: main, path: evals, webhook_secret_env: HOOK_SECRET}
        # Or a dataset in LangSmith (likewise langfuse):
        # langsmith: {dataset: research, write_back: true}
        %s

    # What answers the rows. With none, every row is skipped.
    %s
    # target: {type: openai, base_url: "http://localhost:11434/v1", model: my-agent}

    # What scores the answers. The default is local, and calls no model.
    # judge: {type: openai, base_url: "https://api.openai.com/v1", model: my-judge, api_key_env: OPENAI_API_KEY}

    # How often each row is scored. Two is the floor; five is more honest.
    repetitions: 2

    gate:
      # min_pass_rate: 0.8
      max_skip_rate: 0
      max_error_rate: 0

    sync:
      # What a row with no note and no criteria is judged by.
      default_failure_mode: grounding
    """
            .formatted(
                Yaml.scalar(name()),
                files.map(path -> "files: " + relative(folder, path)).orElse("# files: evals"),
                fieldLines(),
                answers
                    .map(path -> "target:\n  type: recorded\n  file: " + relative(folder, path))
                    .orElse("# target: {type: recorded, file: answers.jsonl}"))
        + failureModeLines();
  }

  private String fieldLines() {
    if (fields.columns().isEmpty()) {
      return "# To name the column that holds id, input, expected or notes:\n"
          + "    # fields: {notes: comment}";
    }
    StringBuilder lines = new StringBuilder("fields:");
    fields
        .columns()
        .forEach(
            (part, column) ->
                lines.append("\n      ").append(part).append(": ").append(Yaml.scalar(column)));
    return lines.toString();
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
