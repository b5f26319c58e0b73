package dev.evalsync.catalog.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The keys under {@code passes.schemaGen} and {@code passes.validate}.
 *
 * @param schemaDir where the inferred schemas are written, if they are
 */
public record Checks(
    boolean inferSchemas,
    Optional<Path> schemaDir,
    double requiredThreshold,
    boolean schema,
    boolean uniqueSlugs,
    boolean uniqueUrls,
    boolean internalLinks,
    List<Rule> rules) {
  /**
   * A team's own rule. With no section it covers everything.
   *
   * @param assertion the text of its {@code assert}; empty when it has none
   */
  public record Rule(
      String name, Optional<String> section, List<String> require, String assertion) {}

  static Checks read(Keys passes) {
    Keys infer = passes.switchable("schemaGen");
    Keys validate = passes.under("validate");
    Path schemaDir = infer.path("emitDir").orElse(infer.beside("_schemas"));
    List<Rule> rules = new ArrayList<>();
    validate.each("rules").forEach(rule -> rules.add(rule(rule, rules.size() + 1)));
    return new Checks(
        infer.flag("enabled", true),
        infer.flag("emit", false) ? Optional.of(schemaDir) : Optional.empty(),
        infer.share("requiredThreshold", 1),
        validate.flag("schema", true),
        validate.flag("uniqueSlugs", true),
        validate.flag("uniqueURLs", true),
        validate.flag("internalLinks", true),
        rules);
  }

  private static Rule rule(Keys keys, int number) {
    return new Rule(
        keys.text("name", "rule-" + number),
        Optional.of(keys.text("section", "")).filter(section -> !section.isEmpty()),
        keys.texts("require"),
        keys.text("assert", ""));
  }
}
