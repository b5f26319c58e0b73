package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Passes;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;

/**
 * Puts the entities in order. Those that lack a key come last; equal ones keep their files' order.
 */
final class SortPass {

  private SortPass() {}

  static void run(Catalog catalog) {
    catalog.entities.sort(order(catalog.settings.passes().order()));
    for (Entity entity : catalog.entities) {
      catalog.bySection.computeIfAbsent(entity.section, section -> new ArrayList<>()).add(entity);
    }
  }

  private static Comparator<Entity> order(Passes.Order order) {
    return by(order.primary(), order.descending())
        .thenComparing(by(order.secondary(), order.secondary().equals("date")));
  }

  static Comparator<Entity> by(String key, boolean descending) {
    int sign = descending ? -1 : 1;
    return switch (key) {
      case "weight" ->
          (a, b) ->
              a.weight == 0 || b.weight == 0
                  ? Boolean.compare(a.weight == 0, b.weight == 0)
                  : sign * Integer.compare(a.weight, b.weight);
      case "date" ->
          (a, b) ->
              a.date == null || b.date == null
                  ? Boolean.compare(a.date == null, b.date == null)
                  : sign * OffsetDateTime.timeLineOrder().compare(a.date, b.date);
      default -> (a, b) -> sign * a.title.compareToIgnoreCase(b.title);
    };
  }
}
