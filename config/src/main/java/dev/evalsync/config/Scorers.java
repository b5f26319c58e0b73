package dev.evalsync.config;

import dev.evalsync.http.Network;
import dev.evalsync.judge.graders.Graders;
import dev.evalsync.judge.graders.Judge;
import dev.evalsync.judge.models.Endpoints;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.scoring.Scorer;
import dev.evalsync.judge.targets.Target;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.rows.Example;
import java.util.IdentityHashMap;
import java.util.Optional;

/** Makes each dataset's scorer from the configuration, for the commands and the service alike. */
public final class Scorers {
  private final Endpoints endpoints;
  private final Judge judge;
  private final Graders graders;
  // Datasets that inherit one target share its limits.
  private final IdentityHashMap<TargetConfig, Target> targets = new IdentityHashMap<>();

  public Scorers(Config config) {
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
    return new Scorer(
        target.map(config -> targets.computeIfAbsent(config, unused -> config.open(endpoints))),
        judge,
        graders,
        grading);
  }

  public Endpoints endpoints() {
    return endpoints;
  }
}
