package dev.evalsync.config;

import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.sync.SyncRule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The operator's {@code evalsync.yml}.
 *
 * @param defaults the scoring of a dataset that is not listed
 * @param root for the parts that only one command reads
 */
public record Config(
    List<DatasetConfig> datasets,
    ScoringConfig defaults,
    JudgeConfig judge,
    SyncConfig sync,
    FailureModes failureModes,
    KafkaConfig kafka,
    Optional<SlackSettings> slack,
    Section root) {

  public static Config read(Section root) {
    root.allow(
        Stream.of(
                List.of("datasets", "failure_modes", "kafka", "catalog", "slack", "public_url"),
                ScoringConfig.KEYS,
                JudgeConfig.ROOT_KEYS,
                SyncConfig.ROOT_KEYS)
            .flatMap(List::stream)
            .toArray(String[]::new));
    ScoringConfig defaults = ScoringConfig.read(root, ScoringConfig.DEFAULT);
    List<DatasetConfig> datasets = new ArrayList<>();
    for (Section section : root.sections("datasets")) {
      DatasetConfig dataset = DatasetConfig.read(section, defaults);
      if (datasets.stream().anyMatch(other -> other.name().equals(dataset.name()))) {
        throw section.error("name", "is used twice: " + dataset.name() + ".");
      }
      datasets.add(dataset);
    }
    FailureModes failureModes = FailureModes.BUILT_IN.with(root.section("failure_modes").asTexts());
    return new Config(
        datasets,
        defaults,
        JudgeConfig.read(root),
        SyncConfig.read(root),
        failureModes,
        KafkaConfig.read(root.section("kafka")),
        root.has("slack")
            ? Optional.of(SlackConfig.read(root.section("slack"), known(datasets)))
            : Optional.empty(),
        root);
  }

  /** The dataset of this name; one that is not listed has the defaults and no source. */
  public DatasetConfig dataset(String name) {
    return find(dataset -> dataset.name().equals(name))
        .orElseGet(() -> new DatasetConfig(name, Optional.empty(), Fields.NONE, defaults));
  }

  /**
   * What a command's {@code PATH} means: a listed dataset by name or by its files, or any files.
   */
  public DatasetConfig select(String pathOrName, Path folder) {
    Optional<DatasetConfig> named = find(dataset -> dataset.name().equals(pathOrName));
    if (named.isPresent()) {
      return named.get();
    }
    Path path = folder.resolve(pathOrName);
    if (!Files.exists(path)) {
      String listed =
          datasets.isEmpty()
              ? ""
              : " The configured datasets are " + String.join(", ", known().configured()) + ".";
      throw new InvalidInputException(
          "There is no file, folder or dataset \"" + pathOrName + "\"." + listed);
    }
    FilesSource files = new FilesSource(path);
    return find(dataset -> dataset.source().filter(files::sameAs).isPresent())
        .orElseGet(
            () ->
                new DatasetConfig(DatasetName.of(path), Optional.of(files), Fields.NONE, defaults));
  }

  /** This configuration with the dataset added, or in place of the one of its name. */
  public Config with(DatasetConfig dataset) {
    List<DatasetConfig> all =
        Stream.concat(
                datasets.stream().filter(other -> !other.name().equals(dataset.name())),
                Stream.of(dataset))
            .toList();
    return new Config(all, defaults, judge, sync, failureModes, kafka, slack, root);
  }

  /** The rule for rows that the judge scores whatever their dataset, as in calibration. */
  public SyncRule rule() {
    return sync.rule();
  }

  /** The rule for this dataset's rows. */
  public SyncRule rule(DatasetConfig dataset) {
    return new SyncRule(sync.rule().defaultFailureMode(), dataset.scoring().grading().grader());
  }

  public KnownDatasets known() {
    return known(datasets);
  }

  private static KnownDatasets known(List<DatasetConfig> datasets) {
    return new KnownDatasets(datasets.stream().map(DatasetConfig::name).toList());
  }

  private Optional<DatasetConfig> find(Predicate<DatasetConfig> test) {
    return datasets.stream().filter(test).findFirst();
  }
}
