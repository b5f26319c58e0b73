package dev.evalsync.app.runs;

import static java.util.Objects.requireNonNullElse;

import dev.evalsync.app.cli.Environment;
import dev.evalsync.config.Config;
import dev.evalsync.config.DatasetConfig;
import dev.evalsync.config.DatasetLoader;
import dev.evalsync.config.Scorers;
import dev.evalsync.config.TargetConfig;
import dev.evalsync.config.TargetVersioning;
import dev.evalsync.formats.Dataset;
import dev.evalsync.judge.runs.LocalRun;
import dev.evalsync.judge.runs.ReportFile;
import dev.evalsync.judge.runs.RunPlan;
import dev.evalsync.judge.runs.RunStore;
import dev.evalsync.judge.runs.SavedAnswers;
import dev.evalsync.judge.stats.RunSubject;
import dev.evalsync.judge.targets.RevisionProbe;
import dev.evalsync.schemas.CannotFinishException;
import dev.evalsync.schemas.rows.Example;
import dev.evalsync.schemas.runs.RunReport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Carries out the plans for one dataset in this process: one, or one for each target.
 *
 * @param notes lead each report's warnings
 */
record DatasetRuns(
    Config config,
    DatasetConfig dataset,
    RunStore store,
    LocalRun.Limits limits,
    Optional<Checkout> checkout,
    List<String> notes,
    Environment environment) {
  /**
   * The rows are read and every target is started before the first call, so that no mistake costs
   * money.
   */
  List<RunReport> finish(List<RunPlan> plans) throws IOException {
    Map<String, RunReport> reports = new HashMap<>();
    for (RunPlan plan : plans) {
      store
          .report(plan.id())
          .ifPresent(
              report -> {
                tell("Run " + plan.id() + " is already finished; this is its report.");
                reports.put(plan.id(), report);
              });
    }
    List<RunPlan> open = plans.stream().filter(plan -> !reports.containsKey(plan.id())).toList();
    if (!open.isEmpty()) {
      try (Scorers scorers = new Scorers(config, this::tell, checkout.map(Checkout::commit))) {
        DatasetLoader.Loaded loaded =
            new DatasetLoader(dataset, this::tell).load(config.rule(dataset), open.get(0).sync());
        Dataset read = loaded.dataset();
        List<String> warnings = new ArrayList<>(notes);
        warnings.addAll(read.remarks().findingLines());
        DatasetLoader.warningsOf(read.remarks()).forEach(warnings::add);
        List<Example> rows =
            open.get(0)
                .select(read.examples(), ((Consumer<String>) warnings::add).andThen(this::tell));
        List<LocalRun> runs =
            open.stream()
                .map(
                    plan ->
                        prepare(
                            plan.orNamed(read.remarks().title()),
                            scorers,
                            warnings,
                            loaded.commit()))
                .toList();
        open.forEach(store::save);
        for (LocalRun run : runs) {
          try (ProgressLine progress = new ProgressLine(environment, rows.size())) {
            reports.put(run.plan().id(), run.finish(rows, limits, progress::add));
          }
        }
      }
    }
    return plans.stream().map(RunPlan::id).map(reports::get).toList();
  }

  private LocalRun prepare(
      RunPlan plan, Scorers scorers, List<String> warnings, Optional<String> fetched) {
    Optional<Path> answers = Optional.ofNullable(plan.answers()).map(Path::of);
    Optional<SavedAnswers> saved = answers.filter(ReportFile::isReport).map(SavedAnswers::new);
    Optional<TargetConfig> target =
        saved
            .map(
                earlier ->
                    new TargetConfig(
                        requireNonNullElse(earlier.report().target(), "unknown"),
                        "answers:" + plan.answers(),
                        (endpoints, log, commit) -> earlier))
            .or(() -> answers.map(TargetConfig::recorded))
            .or(() -> Optional.ofNullable(plan.target()).map(config::target))
            .or(dataset.scoring()::target);
    RunSubject subject =
        saved
            .map(SavedAnswers::report)
            .map(
                earlier ->
                    new RunSubject(
                        plan.name(),
                        earlier.commit(),
                        Boolean.TRUE.equals(earlier.uncommitted()),
                        requireNonNullElse(earlier.answersOf(), earlier.run()),
                        warnings))
            .orElseGet(() -> subject(plan, warnings, fetched));
    target.map(TargetConfig::versioning).ifPresent(TargetVersioning::requireOnDisk);
    return new LocalRun(
        store,
        plan,
        scorers.of(target, dataset.scoring().grading()),
        target.map(TargetConfig::identity).orElse(""),
        dataset.scoring().gate(),
        target
            .flatMap(own -> own.versioning().probe())
            .map(probe -> awaitDeployment(probe.get(), subject))
            .orElse(subject),
        this::tell);
  }

  private RunSubject awaitDeployment(RevisionProbe probe, RunSubject subject) {
    if (subject.commit() == null) {
      return subject.withWarning(
          "This run is about no one commit, so the target's revision_url was not asked.");
    }
    try {
      probe.await(subject.commit(), this::tell);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CannotFinishException("Interrupted while waiting for the target.", e);
    }
    return subject;
  }

  /** The commit is the checkout's, which holds the target. Outside one, it is that of the rows. */
  private RunSubject subject(RunPlan plan, List<String> warnings, Optional<String> fetched) {
    if (plan.commit() != null
        && !plan.commit().equals(checkout.map(Checkout::commit).orElse(null))) {
      String mixed =
          "The run began at commit "
              + plan.commit()
              + " and was resumed at another, so its answers are of neither alone.";
      return new RunSubject(
          plan.name(),
          null,
          false,
          null,
          Stream.concat(Stream.of(mixed), warnings.stream()).toList());
    }
    return new RunSubject(
        plan.name(),
        plan.commit() == null ? fetched.orElse(null) : plan.commit(),
        checkout.filter(Checkout::uncommitted).isPresent(),
        null,
        warnings);
  }

  /** A target's log can hold terminal escape codes. */
  private void tell(String line) {
    environment.err().println(line.replaceAll("[\\p{Cc}&&[^\\n\\t]]", " "));
  }
}
