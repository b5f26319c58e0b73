package dev.evalsync.catalog.model;

import dev.evalsync.catalog.config.Passes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Fills {@code related}: the best-scoring other entities, with ties going to the lower id. */
final class RelationshipsPass {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{Nd}]+");

  private RelationshipsPass() {}

  static void run(Catalog catalog) {
    Passes.Related settings = catalog.settings.passes().related();
    if (settings.topN() == 0) {
      return;
    }
    List<Entity> byId = new ArrayList<>(catalog.entities);
    byId.removeIf(Entity::isOutsideDataset);
    byId.sort(Comparator.comparing(Entity::id));
    List<List<Set<?>>> facets = byId.stream().map(RelationshipsPass::facets).toList();
    double[] weights = {settings.tags(), settings.section(), settings.links(), settings.title()};
    SimilarityIndex index =
        new SimilarityIndex(facets, weights, settings.topN(), settings.minScore());
    IntStream.range(0, byId.size())
        .parallel()
        .forEach(
            i ->
                byId.get(i).related =
                    IntStream.of(index.mostSimilar(i)).mapToObj(byId::get).toList());
  }

  private static List<Set<?>> facets(Entity entity) {
    Set<String> links = new HashSet<>();
    entity.body.links().forEach(link -> links.add(link.target()));
    return List.of(
        new HashSet<>(entity.terms("tags")), Set.of(entity.section), links, words(entity.title));
  }

  private static Set<String> words(String title) {
    return WORD.matcher(title.toLowerCase(Locale.ROOT))
        .results()
        .map(MatchResult::group)
        .collect(Collectors.toSet());
  }
}
