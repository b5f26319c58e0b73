package dev.evalsync.config;

import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.ingest.hosted.HostedLocation;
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
import java.util.stream.Collectors;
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
   * Resolves a command's {@code PATH}: a hosted dataset such as {@code langsmith:NAME}, a
   * configured dataset by its name or its files, or any other files.
   */
  public DatasetConfig select(String pathOrName, Path folder) {
    Optional<HostedLocation> hosted = HostedVendors.parse(pathOrName, root);
    if (hosted.isPresent()) {
      return select(hosted.get());
    }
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
    return find(dataset -> dataset.hasSourceAt(files.address()))
        .orElseGet(
            () ->
                new DatasetConfig(DatasetName.of(path), Optional.of(files), Fields.NONE, defaults));
  }

  /** A configured dataset that has this source supplies the name, the fields and the scoring. */
  private DatasetConfig select(HostedLocation location) {
    String name = location.dataset().replaceAll("[^A-Za-z0-9._-]+", "-");
    Optional<SourceConfig> source = Optional.of(new HostedConfig(location));
    return find(dataset -> dataset.hasSourceAt(location.address()))
        .map(known -> new DatasetConfig(known.name(), source, known.fields(), known.scoring()))
        .orElseGet(
            () ->
                new DatasetConfig(
                    DatasetName.isValid(name) ? name : "dataset", source, Fields.NONE, defaults));
  }

  /**
   * Resolves the argument of {@code --publish}. If the dataset is configured to publish there, the
   * configured account is used.
   */
  public HostedLocation destination(String argument, DatasetConfig dataset) {
    String forms =
        HostedVendors.ALL.stream()
            .map(vendor -> vendor.key() + ":NAME")
            .collect(Collectors.joining(" or "));
    HostedLocation named =
        HostedVendors.parse(argument, root)
            .orElseThrow(() -> new InvalidInputException("--publish takes " + forms + "."));
    HostedLocation destination =
        dataset.publish().stream()
            .filter(
                own -> own.vendor().equals(named.vendor()) && own.dataset().equals(named.dataset()))
            .findFirst()
            .orElse(named);
    if (dataset.hasSourceAt(destination.address())) {
      throw new InvalidInputException(
          "A dataset can't be published to itself. Leave out --publish.");
    }
    return destination;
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
