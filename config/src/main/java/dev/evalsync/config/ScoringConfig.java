package dev.evalsync.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.formats.config.Section;
import dev.evalsync.judge.checks.CheckSyntax;
import dev.evalsync.judge.graders.Budget;
import dev.evalsync.judge.scoring.DefaultGrader;
import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Check;
import dev.evalsync.schemas.runs.Run;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** How a dataset is scored. The top level holds defaults, and a dataset may set its own. */
public record ScoringConfig(
    Optional<TargetConfig> target,
    int repetitions,
    Gate gate,
    DefaultGrader grading,
    Budget budget,
    Optional<Duration> schedule) {
  static final List<String> KEYS =
      List.of(
          "target", "repetitions", "gate", "grader", "min_score", Check.KEY, "budget", "schedule");
  static final ScoringConfig DEFAULT =
      new ScoringConfig(
          Optional.empty(),
          2,
          Gate.DEFAULT,
          DefaultGrader.DEFAULT,
          Budget.UNLIMITED,
          Optional.empty());

  static ScoringConfig read(Section section, ScoringConfig defaults) {
    return new ScoringConfig(
        section.has("target")
            ? Optional.of(TargetConfig.read(section.section("target")))
            : defaults.target(),
        section.whole("repetitions", 1, Run.MAX_REPETITIONS).orElse(defaults.repetitions()),
        gate(section.section("gate"), defaults.gate()),
        grading(section, defaults.grading()),
        budget(section.section("budget"), defaults.budget()),
        section.duration("schedule").or(defaults::schedule));
  }

  private static Gate gate(Section gate, Gate defaults) {
    gate.allowAll(
        List.of(
            "min_pass_rate",
            "min_pass_rate_lower_bound",
            "max_skip_rate",
            "max_error_rate",
            "fail_on_drop",
            "max_regressions"),
        GateConfig.KEYS);
    return new Gate(
        share(gate, "min_pass_rate", defaults.minPassRate()),
        share(gate, "min_pass_rate_lower_bound", defaults.minLowerBound()),
        gate.share("max_skip_rate").orElse(defaults.maxSkipRate()),
        gate.share("max_error_rate").orElse(defaults.maxErrorRate()),
        gate.flag("fail_on_drop").orElse(defaults.failOnDrop()),
        gate.whole("max_regressions", 0, Integer.MAX_VALUE)
            .map(OptionalInt::of)
            .orElse(defaults.maxRegressions()),
        GateConfig.read(gate, defaults.sample()));
  }

  /** A threshold for one grader means nothing to another, so it is not inherited across them. */
  private static DefaultGrader grading(Section section, DefaultGrader defaults) {
    String grader = section.text("grader").orElse(defaults.grader());
    OptionalDouble inherited =
        grader.equals(defaults.grader()) ? defaults.minScore() : OptionalDouble.empty();
    return new DefaultGrader(
        grader, share(section, "min_score", inherited), checks(section, defaults.checks()));
  }

  /** A dataset's checks come on top of those for all datasets. */
  private static List<Check> checks(Section section, List<Check> inherited) {
    JsonNode written = section.raw(Check.KEY);
    List<Check> own = Check.listed(written);
    if (own.isEmpty() && !Json.isBlank(written)) {
      throw section.error(
          Check.KEY,
          "must be a list in which each check has a type, such as [{type: contains, value:"
              + " Hello}].");
    }
    for (Check check : own) {
      CheckSyntax.fault(check)
          .ifPresent(
              fault -> {
                throw section.error(Check.KEY, "has a check that can't be run. " + fault);
              });
    }
    return Stream.concat(inherited.stream(), own.stream()).toList();
  }

  private static OptionalDouble share(Section section, String key, OptionalDouble otherwise) {
    return section.share(key).map(OptionalDouble::of).orElse(otherwise);
  }

  private static Budget budget(Section budget, Budget defaults) {
    budget.allow("max_calls", "max_tokens");
    return new Budget(
        limit(budget, "max_calls", defaults.maxCalls()),
        limit(budget, "max_tokens", defaults.maxTokens()));
  }

  private static long limit(Section budget, String key, long otherwise) {
    return budget.whole(key, 1, Integer.MAX_VALUE).map(Long::valueOf).orElse(otherwise);
  }

  ScoringConfig withGate(Gate other) {
    return new ScoringConfig(target, repetitions, other, grading, budget, schedule);
  }

  public TargetVersioning versioning() {
    return target.map(TargetConfig::versioning).orElse(TargetVersioning.NONE);
  }
}
