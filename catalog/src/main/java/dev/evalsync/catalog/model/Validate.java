package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.catalog.Violation;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Checks;
import dev.evalsync.schemas.InvalidInputException;
import dev.evalsync.schemas.json.Json;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.Function;

/** The team's rules, unique names, and links. */
final class Validate {
  private final Model model;

  private Validate(Model model) {
    this.model = model;
  }

  static void run(Model model) {
    Checks checks = model.settings.checks();
    Validate validate = new Validate(model);
    checks.rules().forEach(validate::apply);
    validate.unique("id", "uniqueIds", Entity::id);
    if (checks.uniqueSlugs()) {
      // The last parts of /guide/intro/ and /api/intro/ are equal, and no harm.
      validate.unique(
          "slug",
          "uniqueSlugs",
          entity -> Json.isBlank(entity.setting("permalink")) ? entity.slug : "");
    }
    if (checks.uniqueUrls()) {
      validate.unique(
          "url", "uniqueURLs", entity -> Urls.fileOf(entity.url).toLowerCase(Locale.ROOT));
    }
    if (checks.internalLinks()) {
      validate.links();
    }
  }

  /** A field by the name that a rule uses, wherever the entity's format keeps it. */
  static JsonNode lookUp(Entity entity, String field) {
    JsonNode written = entity.field(field);
    Example row = entity.example;
    if (!written.isMissingNode() && !written.isNull()) {
      return written;
    }
    if (field.equals("content")
        || (field.equals("input") && entity.written.bodyAsInput().isPresent())) {
      return TextNode.valueOf(entity.written.markdown());
    }
    if (row == null) {
      return written;
    }
    return switch (field) {
      case "input" -> row.inputs();
      case "expected", "expected_output" -> row.reference();
      case "notes" -> row.outputs().path(Example.NOTES);
      case "rubric" -> row.metadata().path(Example.EVALUATION_CRITERIA);
      default -> row.toJson().at("/" + field.replace('.', '/'));
    };
  }

  private void apply(Checks.Rule rule) {
    List<Entity> covered =
        rule.section()
            .map(name -> model.bySection.getOrDefault(name, List.of()))
            .orElse(model.entities);
    if (covered.isEmpty() && rule.section().isPresent()) {
      warn(rule, "checks nothing: there is no section '" + rule.section().get() + "'");
    }
    Optional<Assertion> assertion = assertion(rule);
    for (Entity entity : covered.stream().filter(one -> !one.aside).toList()) {
      for (String field : rule.require()) {
        if (Json.isBlank(lookUp(entity, field))) {
          model.violations.add(
              entity.lacks(
                  field,
                  rule.name(),
                  rule.section().map(name -> " in section '" + name + "'").orElse("")));
        }
      }
      assertion
          .filter(one -> !one.holds().test(entity))
          .map(one -> entity.finding(one.field(), rule.name(), rule.assertion() + " does not hold"))
          .ifPresent(model.violations::add);
    }
  }

  private Optional<Assertion> assertion(Checks.Rule rule) {
    try {
      return Optional.of(rule.assertion())
          .filter(text -> !text.isBlank())
          .map(text -> Assertion.parse(text, model.now));
    } catch (InvalidInputException e) {
      warn(
          rule,
          "has an assert that is not checked: "
              + e.getMessage()
              + ". Write a condition such as len(entity.Tags) > 0.");
      return Optional.empty();
    }
  }

  private void warn(Checks.Rule rule, String complaint) {
    String message = "rule '" + rule.name() + "' " + complaint;
    model.warnings.add(
        new Violation("", "", rule.name(), model.settings.file().toString(), 0, message));
  }

  private void unique(String field, String rule, Function<Entity, String> key) {
    Map<String, Entity> seen = new HashMap<>();
    for (Entity entity : model.entities) {
      String value = key.apply(entity);
      Entity first = value.isEmpty() ? null : seen.putIfAbsent(value, entity);
      if (first != null) {
        boolean url = field.equals("url");
        int line =
            entity.written.lineOf(
                url && !Json.isBlank(entity.setting("permalink"))
                    ? "permalink"
                    : url ? "slug" : field);
        String message =
            "%s '%s' is already used by '%s' in %s:%d"
                .formatted(
                    field,
                    url ? entity.url : value,
                    first.id,
                    first.written.file(),
                    first.written.line());
        model.violations.add(
            new Violation(entity.id, field, rule, entity.written.file(), line, message));
      }
    }
  }

  private void links() {
    Backends to = model.settings.backends();
    List<String> files = new ArrayList<>(model.copies.keySet());
    files.add(to.sitemap().enabled() ? to.sitemap().file() : "");
    files.add(to.rss().enabled() ? to.rss().file() : "");
    files.add(to.search().enabled() ? to.search().file() : "");
    files.add(to.json().enabled() && to.json().combined() ? to.json().combinedFile() : "");
    Set<String> targets = new HashSet<>();
    files.forEach(file -> targets.add(Urls.fileOf("/" + file)));
    model.pages.forEach(page -> targets.add(Urls.fileOf(page.url())));
    for (Entity entity : model.entities) {
      // An input is quoted text, whose links are none of the site's business.
      Queue<Violation> found = entity.bodyIsInput() ? model.warnings : model.violations;
      for (Body.Reference link : entity.body.links()) {
        if (!targets.contains(link.target())) {
          found.add(
              new Violation(
                  entity.id,
                  "content",
                  "internalLinks",
                  entity.written.file(),
                  entity.written.lineOfLink(link.written()),
                  "the link to '" + link.written() + "' leads to no page or file"));
        }
      }
    }
  }
}
