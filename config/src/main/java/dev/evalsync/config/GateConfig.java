package dev.evalsync.config;

import dev.evalsync.formats.config.Section;
import dev.evalsync.judge.stats.SampleRules;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the keys of {@code gate:} that are about single checks and the size of the sample. */
final class GateConfig {
  static final List<String> KEYS =
      List.of(
          "check_pass_rates", "check_lower_bounds", "confidence", "min_rows", "warn_below_rows");

  private GateConfig() {}

  static SampleRules read(Section gate, SampleRules defaults) {
    double confidence = gate.share("confidence").orElse(defaults.confidence());
    if (confidence < 0.5 || confidence == 1) {
      throw gate.error("confidence", "must be at least 0.5 and below 1, such as 0.9.");
    }
    return new SampleRules(
        shares(gate.section("check_pass_rates"), defaults.passRates()),
        shares(gate.section("check_lower_bounds"), defaults.lowerBounds()),
        confidence,
        gate.count("min_rows").orElse(defaults.minRows()),
        gate.count("warn_below_rows").orElse(defaults.warnBelowRows()));
  }

  private static Map<String, Double> shares(Section byName, Map<String, Double> inherited) {
    Map<String, Double> shares = new LinkedHashMap<>(inherited);
    byName
        .keys()
        .forEach(
            name -> shares.put(name, byName.share(name).orElseThrow(() -> byName.missing(name))));
    return shares;
  }
}
