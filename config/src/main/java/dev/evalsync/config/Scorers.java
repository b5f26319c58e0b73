package dev.evalsync.config;

import dev.evalsync.http.Network;
import dev.evalsync.judge.checks.CheckSyntax;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.targets.TargetCaller;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.rows.Example;
import java.util.IdentityHashMap;
import java.util.Optional;
import java.util.function.Consumer;

/** Makes each dataset's scorer from the configuration, for the commands and the service alike. */
public final class Scorers implements AutoCloseable {
  private final Endpoints endpoints;
  private final Judge judge;
  private final Graders graders;
  // Datasets that inherit one target share its limits.
  private final IdentityHashMap<TargetConfig, TargetCaller> targets = new IdentityHashMap<>();
  private final Consumer<String> targetLog;
  private final Optional<String> commit;

  /** {@code targetLog} takes each line that a target's process prints. */
  public Scorers(Config config, Consumer<String> targetLog) {
    this(config, targetLog, Optional.empty());
  }

  /** For a command, whose targets all run at one commit. */
  public Scorers(Config config, Consumer<String> targetLog, Optional<String> commit) {
    this.commit = commit;
    this.targetLog = targetLog;
    this.endpoints = new Endpoints(Network.of(config.root().variables().secrets()));
    this.judge = config.judge().open(endpoints, config.failureModes());
    this.graders = config.judge().graders(endpoints);
  }

  /** With no target, the scorer serves {@link Scorer#judge}, for answers that are given. */
  public synchronized Scorer of(Optional<TargetConfig> target, DefaultGrader grading) {
    if (!grading.grader().equals(Example.JUDGE) && graders.named(grading.grader()).isEmpty()) {
      throw new InvalidInputException(
          "Check grader: in the configuration. " + graders.unknown(grading.grader()));
    }
    for (Check check : grading.checks()) {
      CheckSyntax.fault(check, graders)
          .ifPresent(
              fault -> {
                throw new InvalidInputException("Look at checks: in the configuration. " + fault);
              });
    }
    return new Scorer(
        target.map(
            config ->
                targets.computeIfAbsent(
                    config, unused -> config.open(endpoints, targetLog, commit))),
        judge,
        graders,
        grading);
  }

  public Endpoints endpoints() {
    return endpoints;
  }

  /** Ends the targets' processes. */
  @Override
  public synchronized void close() {
    targets.values().forEach(TargetCaller::close);
  }
}
