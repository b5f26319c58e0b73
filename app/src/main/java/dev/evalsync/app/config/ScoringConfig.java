package dev.evalsync.app.config;

import dev.evalsync.judge.stats.Gate;
import dev.evalsync.schemas.runs.Run;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** How a dataset is scored. The top level holds defaults, and a dataset may set its own. */
public record ScoringConfig(Optional<TargetConfig> target, int repetitions, Gate gate) {
  static final List<String> KEYS = List.of("target", "repetitions", "gate");
  static final ScoringConfig DEFAULT = new ScoringConfig(Optional.empty(), 2, Gate.DEFAULT);

  static ScoringConfig read(Section section, ScoringConfig defaults) {
    return new ScoringConfig(
        section.has("target")
            ? Optional.of(TargetConfig.read(section.section("target")))
            : defaults.target(),
        section.whole("repetitions", 1, Run.MAX_REPETITIONS).orElse(defaults.repetitions()),
        gate(section.section("gate"), defaults.gate()));
  }

  private static Gate gate(Section gate, Gate defaults) {
    gate.allow("min_pass_rate", "max_skip_rate", "max_error_rate");
    return new Gate(
        gate.share("min_pass_rate").map(OptionalDouble::of).orElse(defaults.minPassRate()),
        gate.share("max_skip_rate").orElse(defaults.maxSkipRate()),
        gate.share("max_error_rate").orElse(defaults.maxErrorRate()));
  }
}
