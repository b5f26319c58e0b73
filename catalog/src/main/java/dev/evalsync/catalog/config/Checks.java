package dev.evalsync.catalog.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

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
  private static final Pattern ASSERTION =
      Pattern.compile("\\s*(!?)entity\\.(Date|UpdatedAt)\\.(Before|After)\\(now\\)\\s*");

  /** A team's own rule. With no section it covers everything. */
  public record Rule(
      String name, Optional<String> section, List<String> require, Optional<DateTest> test) {}

  /** An {@code assert} that compares {@code date} or {@code updated} with the time of the build. */
  public record DateTest(String field, boolean past) {}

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
    Matcher assertion = ASSERTION.matcher(keys.text("assert", ""));
    Optional<DateTest> test = Optional.empty();
    if (assertion.matches()) {
      boolean past = assertion.group(3).equals("Before") == assertion.group(1).isEmpty();
      test =
          Optional.of(new DateTest(assertion.group(2).equals("Date") ? "date" : "updated", past));
    } else if (keys.has("assert")) {
      keys.warn(
          "assert",
          "is not checked: only date tests such as entity.Date.Before(now) are supported.");
    }
    return new Rule(
        keys.text("name", "rule-" + number),
        Optional.of(keys.text("section", "")).filter(section -> !section.isEmpty()),
        keys.texts("require"),
        test);
  }
}
