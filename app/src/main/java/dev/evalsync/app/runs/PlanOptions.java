package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.BaseCommand;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.judge.runs.ReportFile;
import dev.evalsync.judge.runs.RunPlan;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.runs.Run;
import dev.evalsync.schemas.runs.RunRequest;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options of {@code run} that say what to run. They are saved with the run, and hold when it is
 * resumed.
 */
final class PlanOptions {

  @Option(names = "--id", paramLabel = "ID", split = ",", description = "Only these rows.")
  private List<String> ids = new ArrayList<>();

  @Option(
      names = "--tags",
      paramLabel = "TAG",
      split = ",",
      description = "Only rows with any of these tags.")
  private List<String> tags = new ArrayList<>();

  @Option(names = "--split", paramLabel = "SPLIT", description = "Only rows of this split.")
  private @Nullable String split;

  @Option(
      names = "--target",
      paramLabel = "NAME",
      split = ",",
      description =
          "One of the configured targets. Several are run in turn, and compared with the first.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--answers",
      paramLabel = "FILE|RUN",
      description =
          "In place of the target: recorded answers, or those of a saved run or a JSON report.")
  private @Nullable String answers;

  @Option(
      names = "--repetitions",
      paramLabel = "N",
      description = "How often to score each row. Default: 2.")
  private @Nullable Integer repetitions;

  @Option(
      names = "--baseline",
      paramLabel = "RUN",
      description = "Compare with this run: an id, a JSON report, latest, or last-good.")
  private @Nullable String baseline;

  @Option(names = "--name", paramLabel = "TEXT", description = "A title for the run.")
  private @Nullable String name;

  @Option(names = "--no-sync", description = "Score the rows as they stand.")
  private boolean noSync;

  /** Every row, on this target and against this report. */
  static PlanOptions of(@Nullable String target, @Nullable Path baseline) {
    PlanOptions options = new PlanOptions();
    options.targets = Stream.ofNullable(target).toList();
    options.baseline = baseline == null ? null : baseline.toString();
    return options;
  }

  /** Whether the options make sense for only one dataset. */
  boolean needOneDataset() {
    return !ids.isEmpty()
        || (baseline != null && !RunStore.isRelative(baseline))
        || (answers != null && !RunStore.isRelative(answers));
  }

  /** The options that a service takes. */
  RunRequest request() {
    return new RunRequest(stripped(ids), stripped(tags), name);
  }

  List<String> tags(DatasetConfig dataset) {
    return tags.isEmpty() && ids.isEmpty() ? dataset.runTags() : stripped(tags);
  }

  /** A plan for each target. */
  List<RunPlan> plans(
      Config config, DatasetConfig dataset, RunStore store, Instant now, @Nullable String commit) {
    String answersFile = answersFile(store, dataset.name());
    int usual =
        answersFile != null && ReportFile.isReport(Path.of(answersFile))
            ? ReportFile.head(Path.of(answersFile)).path("repetitions").asInt(1)
            : dataset.scoring().repetitions();
    int times =
        BaseCommand.inRange(
            "--repetitions", requireNonNullElse(repetitions, usual), Run.MAX_REPETITIONS);
    List<Optional<String>> chosen = chosenTargets(config, dataset);
    String first = Run.newId(now);
    List<RunPlan> plans = new ArrayList<>();
    for (Optional<String> target : chosen) {
      plans.add(
          new RunPlan(
              RunPlan.FORMAT,
              plans.isEmpty() ? first : Run.newId(now),
              dataset.name(),
              now.plusNanos(plans.size()),
              times,
              !noSync,
              tags(dataset),
              split,
              answersFile,
              baselineFile(store, dataset.name(), target.orElse(null)),
              stripped(ids),
              name,
              target.orElse(null),
              commit,
              chosen.size() > 1 ? first : null));
    }
    return plans;
  }

  /** An empty name stands for the dataset's own target. */
  private List<Optional<String>> chosenTargets(Config config, DatasetConfig dataset) {
    if (!targets.isEmpty() && answers != null) {
      throw new InvalidInputException(
          "--target can't go with --answers, which takes the target's place.");
    }
    if (targets.isEmpty()
        && answers == null
        && dataset.scoring().target().isEmpty()
        && !config.targets().isEmpty()) {
      if (config.targets().size() > 1) {
        throw new InvalidInputException(
            "Say which target with --target: "
                + String.join(", ", config.targets().keySet())
                + ". Or set a default with target: in the configuration.");
      }
      return List.of(config.targets().keySet().stream().findFirst());
    }
    stripped(targets).forEach(config::target);
    return targets.isEmpty()
        ? List.of(Optional.empty())
        : stripped(targets).stream().map(Optional::of).toList();
  }

  /** A run goes on as it began. Its options may be left out or repeated, but not changed. */
  List<RunPlan> resumed(RunPlan plan, RunStore store) {
    List<RunPlan> group = store.withItsGroup(plan);
    unchanged("--repetitions", repetitions, plan.repetitions());
    unchanged("--id", ids.isEmpty() ? null : stripped(ids), plan.ids());
    unchanged("--tags", tags.isEmpty() ? null : stripped(tags), plan.tags());
    unchanged("--split", split, plan.split());
    unchanged(
        "--target",
        targets.isEmpty() ? null : stripped(targets),
        group.stream().map(RunPlan::target).toList());
    unchanged("--name", name, plan.name());
    unchanged("--no-sync", noSync ? true : null, !plan.sync());
    unchanged(
        "--answers",
        RunStore.isRelative(answers) && plan.answers() != null
            ? null
            : answersFile(store, plan.dataset()),
        plan.answers());
    unchanged(
        "--baseline",
        RunStore.isRelative(baseline) && plan.baseline() != null
            ? null
            : baselineFile(store, plan.dataset(), plan.target()),
        plan.baseline());
    return group;
  }

  private static void unchanged(String option, @Nullable Object given, @Nullable Object saved) {
    if (given != null && !given.equals(saved)) {
      throw new InvalidInputException(
          option
              + " differs from what the run began with. Leave it out, or start a new run without"
              + " --resume.");
    }
  }

  private static List<String> stripped(List<String> values) {
    return values.stream().map(String::strip).distinct().toList();
  }

  private @Nullable String answersFile(RunStore store, String dataset) {
    return answers == null
        ? null
        : absolute(
            store.locate(
                answers,
                other ->
                    other.dataset().equals(dataset)
                        && (other.ids().isEmpty()
                            || (!ids.isEmpty() && other.ids().containsAll(stripped(ids))))));
  }

  /** A run of a few ids or of another target would make a baseline that hides most changes. */
  private @Nullable String baselineFile(RunStore store, String dataset, @Nullable String target) {
    return baseline == null
        ? null
        : absolute(
            store.locate(
                baseline,
                other ->
                    other.dataset().equals(dataset)
                        && Objects.equals(other.target(), target)
                        && (other.ids().isEmpty() || other.ids().equals(stripped(ids)))));
  }

  private static String absolute(Path file) {
    return file.toAbsolutePath().normalize().toString();
  }
}
