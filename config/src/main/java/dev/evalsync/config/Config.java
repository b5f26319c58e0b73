package dev.evalsync.config;

import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.evalsync.formats.Fields;
import dev.evalsync.formats.config.Section;
import dev.evalsync.formats.config.Spelling;
import dev.evalsync.ingest.hosted.HostedLocation;
import dev.evalsync.ingest.slack.transport.SlackSettings;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Hashes;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.DatasetName;
import dev.evalsync.schemas.rows.FailureModes;
import dev.evalsync.schemas.rows.KnownDatasets;
import dev.evalsync.sync.SyncRule;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The operator's {@code evalsync.yml}.
 *
 * @param defaults the scoring of a dataset that is not listed
 * @param targets the named ones, for {@code run --target}
 * @param rule the rule for rows that the judge scores whatever their dataset, as in calibration
 * @param root for the parts that only one command reads
 */
public record Config(
    List<DatasetConfig> datasets,
    ScoringConfig defaults,
    Map<String, TargetConfig> targets,
    JudgeConfig judge,
    SyncRule rule,
    FailureModes failureModes,
    KafkaConfig kafka,
    Optional<SlackSettings> slack,
    Section root) {

  public static Config read(Section root) {
    List<String> ownKeys =
        List.of(
            "datasets",
            "targets",
            "failure_modes",
            "kafka",
            "catalog",
            "slack",
            "public_url",
            "auth");
    root.allowAll(ownKeys, ScoringConfig.KEYS, JudgeConfig.ROOT_KEYS, List.of("sync"));
    userHeader(root);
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
        TargetConfig.readNamed(root.section("targets")),
        new JudgeConfig(root),
        readRule(root.section("sync"), failureModes),
        failureModes,
        KafkaConfig.read(root.section("kafka")),
        root.has("slack")
            ? Optional.of(SlackConfig.read(root.section("slack"), known(datasets)))
            : Optional.empty(),
        root);
  }

  /** The header in which a sign-in proxy names the person. */
  public Optional<String> userHeader() {
    return userHeader(root);
  }

  private static Optional<String> userHeader(Section root) {
    Section auth = root.section("auth").allow("user_header");
    Optional<String> header = auth.text("user_header");
    if (header
        .filter(
            name -> !name.matches("[\\w-]+") || name.matches("(?i)(proxy-)?authorization|cookie"))
        .isPresent()) {
      throw auth.error(
          "user_header",
          "must be the name of a header that holds a person's name, such as X-Forwarded-User.");
    }
    return header;
  }

  private static SyncRule readRule(Section sync, FailureModes failureModes) {
    Optional<String> mode = sync.allow("default_failure_mode").text("default_failure_mode");
    SyncRule rule =
        mode.filter(name -> !name.isBlank()).map(SyncRule::new).orElse(SyncRule.DEFAULT);
    Set<String> known = failureModes.meanings().keySet();
    if (!known.contains(rule.defaultFailureMode())) {
      throw sync.error(
          "default_failure_mode",
          "is \"%s\", which the judge does not know.%s Use one of %s, or describe it under failure_modes."
              .formatted(
                  rule.defaultFailureMode(),
                  Spelling.didYouMean(rule.defaultFailureMode(), known),
                  String.join(", ", known)));
    }
    return rule;
  }

  /** The dataset of this name; one that is not listed has the defaults and no source. */
  public DatasetConfig dataset(String name) {
    return find(dataset -> dataset.name().equals(name)).orElseGet(() -> unlisted(name, null));
  }

  /** One of {@code targets}. */
  public TargetConfig target(String name) {
    String known =
        targets.isEmpty()
            ? "Name some under targets: in the configuration."
            : "The targets are " + String.join(", ", targets.keySet()) + ".";
    return Optional.ofNullable(targets.get(name))
        .orElseThrow(
            () -> new InvalidInputException("There is no target \"" + name + "\". " + known));
  }

  private DatasetConfig unlisted(String name, @Nullable SourceConfig source) {
    return new DatasetConfig(name, Optional.ofNullable(source), Fields.NONE, defaults);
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
    PathSettings settings = PathSettings.of(path, folder, datasets);
    return settings
        .owner()
        .map(
            owner ->
                owner.hasSourceAt(files.address())
                    ? owner
                    : new DatasetConfig(
                        settings.whole() ? owner.name() : DatasetName.of(path),
                        Optional.of(files),
                        owner.fields(),
                        owner.scoring()))
        .orElseGet(() -> unlisted(DatasetName.of(path), files));
  }

  /**
   * What a report must say of whose settings {@link #select} gave this dataset, or of which rows
   * its name meant.
   */
  public Optional<String> noteOn(DatasetConfig selected, Path folder) {
    return selected
        .source()
        .flatMap(
            source ->
                source.<Optional<String>>match(
                    files ->
                        datasets.stream()
                                .anyMatch(
                                    own ->
                                        own.name().equals(selected.name())
                                            && own.hasSourceAt(files.address()))
                            ? Optional.empty()
                            : PathSettings.of(files.path(), folder, datasets).note(),
                    git ->
                        PathSettings.checkoutOf(folder)
                            .map(git::pathIn)
                            .filter(Files::exists)
                            .map(
                                here ->
                                    "These rows were fetched from the branch %s, and are not those of this checkout. To score the checkout's, give their path, as in ./%s."
                                        .formatted(git.settings().branch(), git.settings().path())),
                    hosted -> Optional.empty()));
  }

  /** The dataset with its rows as the checkout around {@code folder} has them, if it is in git. */
  public static DatasetConfig inCheckout(DatasetConfig dataset, Path folder) {
    return dataset.source().orElse(null) instanceof GitConfig git
        ? new DatasetConfig(
            dataset.name(),
            Optional.of(
                new FilesSource(git.pathIn(PathSettings.checkoutOf(folder).orElse(folder)))),
            dataset.fields(),
            dataset.scoring())
        : dataset;
  }

  /** A configured dataset that has this source supplies the name, the fields and the scoring. */
  private DatasetConfig select(HostedLocation location) {
    SourceConfig source = new HostedConfig(location);
    return find(dataset -> dataset.hasSourceAt(location.address()))
        .map(
            known ->
                new DatasetConfig(
                    known.name(), Optional.of(source), known.fields(), known.scoring()))
        .orElseGet(() -> unlisted(DatasetName.nearest(location.dataset()), source));
  }

  /**
   * Resolves the argument of {@code --publish}. If the dataset is configured to publish there, the
   * configured account is used.
   */
  public HostedLocation destination(String argument, DatasetConfig dataset) {
    String forms = String.join(":NAME or ", HostedVendors.KEYS) + ":NAME";
    HostedLocation named =
        HostedVendors.parse(argument, root)
            .orElseThrow(() -> new InvalidInputException("--publish takes " + forms + "."));
    HostedLocation destination =
        dataset.publish().stream()
            .filter(own -> own.vendor().equals(named.vendor()))
            .filter(own -> own.dataset().equals(named.dataset()))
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
    List<DatasetConfig> all = new ArrayList<>(datasets);
    all.removeIf(other -> other.name().equals(dataset.name()));
    all.add(dataset);
    return new Config(all, defaults, targets, judge, rule, failureModes, kafka, slack, root);
  }

  /** Differs whenever a setting does that makes this dataset's earlier results out of date. */
  public String scoringIdentity(DatasetConfig dataset) {
    ScoringConfig scoring = dataset.scoring();
    ArrayNode settings = Json.array().add(scoring.target().map(TargetConfig::identity).orElse(""));
    settings.add(scoring.grading().grader()).add(scoring.grading().minScore().orElse(-1));
    scoring.grading().checks().forEach(check -> settings.add(check.json()));
    return Hashes.of(settings.add(judge.identity(failureModes)));
  }

  /** The rule for this dataset's rows. */
  public SyncRule rule(DatasetConfig dataset) {
    DefaultGrader grading = dataset.scoring().grading();
    return new SyncRule(rule.defaultFailureMode(), grading.grader(), grading.checksSuffice());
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
