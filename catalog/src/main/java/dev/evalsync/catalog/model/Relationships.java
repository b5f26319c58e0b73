package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Passes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;

/** Fills {@code related}: the best-scoring other entities, with ties going to the lower id. */
final class Relationships {
  private Relationships() {}

  static void run(Model model) {
    Passes.Related settings = model.settings.passes().related();
    if (settings.topN() == 0) {
      return;
    }
    List<Entity> byId = new ArrayList<>(model.entities);
    byId.removeIf(Entity::isAside);
    byId.sort(Comparator.comparing(Entity::id));
    List<List<Set<?>>> facets = byId.stream().map(Relationships::facets).toList();
    double[] weights = {settings.tags(), settings.section(), settings.links(), settings.title()};
    Neighbours neighbours = new Neighbours(facets, weights, settings.topN(), settings.minScore());
    IntStream.range(0, byId.size())
        .parallel()
        .forEach(
            i -> {
              List<Entity> related = new ArrayList<>();
              for (int other : neighbours.of(i)) {
                related.add(byId.get(other));
              }
              byId.get(i).related = related;
            });
  }

  private static List<Set<?>> facets(Entity entity) {
    Set<String> links = new HashSet<>();
    entity.body.links().forEach(link -> links.add(link.target()));
    return List.of(
        new HashSet<>(entity.terms("tags")), Set.of(entity.section), links, words(entity.title));
  }

  private static Set<String> words(String title) {
    String lower = title.toLowerCase(Locale.ROOT);
    Set<String> words = new HashSet<>();
    int start = 0;
    for (int i = 0; i <= lower.length(); i++) {
      if (i == lower.length() || !Character.isLetterOrDigit(lower.charAt(i))) {
        if (i > start) {
          words.add(lower.substring(start, i));
        }
        start = i + 1;
      }
    }
    return words;
  }
}
