package dev.evalsync.catalog;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.config.CatalogConfig;
import dev.evalsync.catalog.config.SafePaths;
import dev.evalsync.catalog.config.Settings;
import dev.evalsync.catalog.model.Catalog;
import dev.evalsync.catalog.model.CatalogCompiler;
import dev.evalsync.catalog.model.Violation;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.stream.Stream;

/** What validation found in a catalog, as text and as JSON. */
public record Findings(int entities, List<Violation> violations, List<Violation> warnings) {
  public static Findings of(Catalog catalog) {
    return new Findings(catalog.entities().size(), catalog.violations(), catalog.warnings());
  }

  /** For a caller that does not validate. */
  public static Findings warningsOf(Catalog catalog) {
    return new Findings(catalog.entities().size(), List.of(), catalog.warnings());
  }

  /** The violations in the files at a path. There are none if the catalog does not cover it. */
  public static List<Violation> violationsUnder(Path path, CatalogConfig config, Clock clock) {
    Settings settings = config.settings();
    Path checked = SafePaths.absolute(path);
    Path input = SafePaths.absolute(settings.input().dir());
    if (!checked.startsWith(input) && !input.startsWith(checked)) {
      return List.of();
    }
    return CatalogCompiler.compile(settings, config.buildTime(clock)).violations().stream()
        .filter(violation -> SafePaths.absolute(Path.of(violation.file())).startsWith(checked))
        .toList();
  }

  Findings withWarnings(List<Violation> more) {
    return new Findings(
        entities, violations, Stream.concat(warnings.stream(), more.stream()).toList());
  }

  /** With {@code strict}, a warning fails too. */
  public boolean isValid(boolean strict) {
    return violations.isEmpty() && (!strict || warnings.isEmpty());
  }

  /** The whole output of {@code validate}: the findings, their counts and the verdict. */
  public String report(boolean valid) {
    String counts =
        Texts.count(violations.size(), "violation")
            + "\n"
            + Texts.count(warnings.size(), "warning");
    return "validating %s...\n%s%s\n%s\n"
        .formatted(entityCount(), text(), counts, valid ? "ok" : "failed");
  }

  String entityCount() {
    return entities + (entities == 1 ? " entity" : " entities");
  }

  public String text() {
    StringBuilder text = new StringBuilder();
    violations.forEach(violation -> text.append(describe("error", violation)));
    warnings.forEach(warning -> text.append(describe("warning", warning)));
    return text.toString();
  }

  public ObjectNode json(boolean valid) {
    ObjectNode json = Json.object().put("valid", valid);
    json.set("violations", json(violations));
    json.set("warnings", json(warnings));
    return json.put("entities", entities);
  }

  private static ArrayNode json(List<Violation> found) {
    ArrayNode list = Json.array();
    for (Violation finding : found) {
      list.addObject()
          .put("entity", finding.entity())
          .put("field", finding.field())
          .put("rule", finding.rule())
          .put("file", finding.file())
          .put("line", finding.line())
          .put("message", finding.message());
    }
    return list;
  }

  private static String describe(String level, Violation finding) {
    String place = Texts.oneLine(finding.file() + (finding.line() > 0 ? ":" + finding.line() : ""));
    if (finding.entity().isEmpty()) {
      return level + ": " + place + ": " + Texts.oneLine(finding.message()) + "\n";
    }
    String what =
        finding.missing()
            ? " is missing required field \"" + finding.field() + "\""
            : ": " + finding.message();
    String headline = Texts.oneLine("entity \"" + finding.entity() + "\"" + what);
    return "%s: %s\n  rule: %s\n  at:   %s\n"
        .formatted(level, headline, Texts.oneLine(finding.rule()), place);
  }
}
