package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.catalog.config.Backends;
import dev.evalsync.catalog.config.Backends.Kind;
import dev.evalsync.catalog.config.ValidationSettings;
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

/**
 * Checks the user's rules, that ids, slugs and URLs are unique, and that internal links resolve.
 */
record ValidatePass(Catalog catalog) {

  static void run(Catalog catalog) {
    ValidationSettings validation = catalog.settings.validation();
    ValidatePass validate = new ValidatePass(catalog);
    validation.rules().forEach(validate::apply);
    validate.unique("id", "uniqueIds", Entity::id);
    if (validation.uniqueSlugs()) {
      // Permalinks such as /guide/intro/ and /api/intro/ may end in the same slug.
      validate.unique(
          "slug",
          "uniqueSlugs",
          entity -> Json.isBlank(entity.setting("permalink")) ? entity.slug : "");
    }
    if (validation.uniqueUrls()) {
      validate.unique(
          "url", "uniqueURLs", entity -> Urls.fileOf(entity.url).toLowerCase(Locale.ROOT));
    }
    if (validation.internalLinks()) {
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
        || (field.equals("input") && entity.file.bodyAsInput().isPresent())) {
      return TextNode.valueOf(entity.file.markdown());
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

  private void apply(ValidationSettings.Rule rule) {
    List<Entity> covered =
        rule.section()
            .map(name -> catalog.bySection.getOrDefault(name, List.of()))
            .orElse(catalog.entities);
    if (covered.isEmpty() && rule.section().isPresent()) {
      warn(rule, "checks nothing: there is no section '" + rule.section().get() + "'");
    }
    Optional<RuleCondition> assertion = assertion(rule);
    String scope = rule.section().map(name -> " in section '" + name + "'").orElse("");
    for (Entity entity : covered.stream().filter(one -> !one.outsideDataset).toList()) {
      for (String field : rule.require()) {
        if (Json.isBlank(lookUp(entity, field))) {
          catalog.violations.add(entity.missingField(field, rule.name(), scope));
        }
      }
      if (assertion.isPresent() && !assertion.get().holds().test(entity)) {
        String message = rule.assertion() + " does not hold";
        catalog.reject(entity, assertion.get().field(), rule.name(), message);
      }
    }
  }

  private Optional<RuleCondition> assertion(ValidationSettings.Rule rule) {
    try {
      return Optional.of(rule.assertion())
          .filter(text -> !text.isBlank())
          .map(text -> RuleCondition.parse(text, catalog.now));
    } catch (InvalidInputException e) {
      String advice = ". Write a condition such as len(entity.Tags) > 0.";
      warn(rule, "has an assert that is not checked: " + e.getMessage() + advice);
      return Optional.empty();
    }
  }

  private void warn(ValidationSettings.Rule rule, String complaint) {
    String message = "rule '" + rule.name() + "' " + complaint;
    catalog.warn(rule.name(), catalog.settings.file().toString(), 0, message);
  }

  private void unique(String field, String rule, Function<Entity, String> key) {
    Map<String, Entity> seen = new HashMap<>();
    for (Entity entity : catalog.entities) {
      String value = key.apply(entity);
      Entity first = value.isEmpty() ? null : seen.putIfAbsent(value, entity);
      if (first != null) {
        boolean url = field.equals("url");
        String urlKey = Json.isBlank(entity.setting("permalink")) ? "slug" : "permalink";
        int line = entity.file.lineOf(url ? urlKey : field);
        String owner = "'%s' in %s:%d".formatted(first.id, first.file.name(), first.file.line());
        String message =
            field + " '" + (url ? entity.url : value) + "' is already used by " + owner;
        catalog.violations.add(
            new Violation(entity.id, field, rule, entity.file.name(), line, message));
      }
    }
  }

  private void links() {
    Backends backends = catalog.settings.backends();
    List<String> files = new ArrayList<>(catalog.copies.keySet());
    files.add(backends.isOn(Kind.SITEMAP) ? backends.sitemap().file() : "");
    files.add(backends.isOn(Kind.RSS) ? backends.rss().file() : "");
    files.add(backends.isOn(Kind.SEARCH) ? backends.search().file() : "");
    Backends.Data json = backends.json();
    files.add(backends.isOn(Kind.JSON) && json.combined() ? json.combinedFile() : "");
    Set<String> targets = new HashSet<>();
    files.forEach(file -> targets.add(Urls.fileOf("/" + file)));
    catalog.pages.forEach(page -> targets.add(Urls.fileOf(page.url())));
    for (Entity entity : catalog.entities) {
      // An example's input is quoted text, so a broken link in it is only a warning.
      Queue<Violation> found = entity.bodyIsInput() ? catalog.warnings : catalog.violations;
      for (Body.Reference link : entity.body.links()) {
        if (!targets.contains(link.target())) {
          int line = entity.file.lineOfLink(link.written());
          String message = "the link to '" + link.written() + "' leads to no page or file";
          found.add(
              new Violation(
                  entity.id, "content", "internalLinks", entity.file.name(), line, message));
        }
      }
    }
  }
}
