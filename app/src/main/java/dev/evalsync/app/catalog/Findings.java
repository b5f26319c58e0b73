package dev.evalsync.app.catalog;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.Violation;
import dev.evalsync.catalog.model.Model;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;

/** What validation found, for people and for scripts. */
record Findings(List<Violation> violations, List<Violation> warnings) {
  static Findings of(Model model) {
    return new Findings(model.violations(), model.warnings());
  }

  String text() {
    StringBuilder text = new StringBuilder();
    violations.forEach(violation -> text.append(describe("error", violation)));
    warnings.forEach(warning -> text.append(describe("warning", warning)));
    return text.toString();
  }

  ObjectNode json(boolean valid) {
    ObjectNode json = Json.object().put("valid", valid);
    json.set("violations", json(violations));
    json.set("warnings", json(warnings));
    return json;
  }

  private static ArrayNode json(List<Violation> found) {
    ArrayNode list = Json.array();
    for (Violation one : found) {
      list.addObject()
          .put("entity", one.entity())
          .put("field", one.field())
          .put("rule", one.rule())
          .put("file", one.file())
          .put("line", one.line())
          .put("message", one.message());
    }
    return list;
  }

  private static String describe(String level, Violation one) {
    String place = Texts.oneLine(one.file() + (one.line() > 0 ? ":" + one.line() : ""));
    if (one.entity().isEmpty()) {
      return level + ": " + place + ": " + Texts.oneLine(one.message()) + "\n";
    }
    String what =
        one.missing() ? " is missing required field \"" + one.field() + "\"" : ": " + one.message();
    return level
        + ": "
        + Texts.oneLine("entity \"" + one.entity() + "\"" + what)
        + "\n  rule: "
        + Texts.oneLine(one.rule())
        + "\n  at:   "
        + place
        + "\n";
  }
}
