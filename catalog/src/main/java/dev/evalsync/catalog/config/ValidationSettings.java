package dev.evalsync.catalog.config;

import static dev.evalsync.catalog.config.CatalogKeys.switchable;

import dev.evalsync.formats.config.Section;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The keys under {@code passes.schemaGen} and {@code passes.validate}.
 *
 * @param schemaDir where the inferred schemas are written, if they are
 */
public record ValidationSettings(
    boolean inferSchemas,
    Optional<Path> schemaDir,
    double requiredThreshold,
    boolean schema,
    boolean uniqueSlugs,
    boolean uniqueUrls,
    boolean internalLinks,
    List<Rule> rules) {
  /**
   * A validation rule that the user wrote. One with no section applies to every entity.
   *
   * @param assertion the text of its {@code assert}; empty when it has none
   */
  public record Rule(
      String name, Optional<String> section, List<String> require, String assertion) {}

  static ValidationSettings read(Section passes) {
    Section infer = switchable(passes, "schemaGen");
    Section validate = passes.section("validate");
    Path schemaDir = infer.path("emitDir").orElse(infer.beside("_schemas")).normalize();
    List<Rule> rules = new ArrayList<>();
    validate.sections("rules").forEach(rule -> rules.add(rule(rule, rules.size() + 1)));
    return new ValidationSettings(
        infer.flag("enabled").orElse(true),
        infer.flag("emit").orElse(false) ? Optional.of(schemaDir) : Optional.empty(),
        infer.share("requiredThreshold").orElse(1.0),
        validate.flag("schema").orElse(true),
        validate.flag("uniqueSlugs").orElse(true),
        validate.flag("uniqueURLs").orElse(true),
        validate.flag("internalLinks").orElse(true),
        rules);
  }

  private static Rule rule(Section keys, int number) {
    return new Rule(
        keys.text("name").orElse("rule-" + number),
        Optional.of(keys.text("section").orElse("")).filter(section -> !section.isEmpty()),
        keys.commaList("require").orElse(List.of()),
        keys.text("assert").orElse(""));
  }
}
