package dev.evalsync.catalog.duplicates;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.evalsync.catalog.model.Passage;
import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.Texts;
import dev.evalsync.schemas.json.Json;
import java.util.List;
import java.util.Locale;

/** The duplicates found among a number of rows, as text and as JSON. */
public record DuplicateReport(int rows, List<DuplicatePair> pairs) {
  public String json() {
    ObjectNode report = Json.object().put("rows", rows);
    ArrayNode list = report.putArray("pairs");
    for (DuplicatePair pair : pairs) {
      ObjectNode one =
          list.addObject()
              .put("a", pair.a().example().id())
              .put("b", pair.b().example().id())
              .put("similarity", pair.similarity())
              .put("kind", kind(pair))
              .put("a_at", pair.a().at().toString())
              .put("b_at", pair.b().at().toString());
      if (!pair.conflicts().isEmpty()) {
        pair.conflicts().forEach(one.putArray("conflicts")::add);
      }
    }
    return Json.write(report) + "\n";
  }

  public String text() {
    StringBuilder text = new StringBuilder();
    for (DuplicatePair pair : pairs) {
      text.append(String.format(Locale.ROOT, "%.2f  %s", pair.similarity(), kind(pair)));
      if (!pair.conflicts().isEmpty()) {
        text.append(", and they conflict in their ").append(String.join(" and ", pair.conflicts()));
      }
      for (Dataset.Row row : List.of(pair.a(), pair.b())) {
        text.append("\n  ").append(Texts.oneLine(row.example().id() + " (" + row.at() + ")"));
        text.append("\n    ")
            .append(Texts.shorten(Texts.oneLine(Passage.question(row.example())), 110));
      }
      text.append("\n\n");
    }
    long conflicting = pairs.stream().filter(pair -> !pair.conflicts().isEmpty()).count();
    String found =
        pairs.isEmpty() ? "No duplicates" : Texts.count(pairs.size(), "pair") + " of duplicates";
    String conflicts = conflicting == 0 ? "" : ", " + conflicting + " in conflict";
    return text + found + " in " + Texts.count(rows, "row") + conflicts + ".\n";
  }

  private static String kind(DuplicatePair pair) {
    return pair.kind().name().toLowerCase(Locale.ROOT);
  }
}
