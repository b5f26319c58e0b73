package dev.evalsync.catalog.model;

import com.fasterxml.jackson.databind.JsonNode;
import dev.evalsync.catalog.config.Passes;
import dev.evalsync.schemas.json.Json;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Collects the terms, and gives them their slugs and URLs. */
final class Taxonomies {
  private Taxonomies() {}

  static void run(Model model) {
    Passes passes = model.settings.passes();
    for (Passes.Grouping grouping : passes.taxonomies()) {
      List<Term> terms = collect(model, grouping.name(), new Slugify(passes.slugs()));
      if (!grouping.enabled()) {
        continue;
      }
      terms.removeIf(term -> term.members.size() < grouping.minCount());
      boolean pages = !grouping.layout().isEmpty() && !terms.isEmpty();
      Map<String, List<Term>> byLetter = new TreeMap<>();
      for (Term term : pages ? terms : List.<Term>of()) {
        term.url = Urls.ofFolder(grouping.urlPrefix() + term.slug + "/", passes.urls());
        byLetter.computeIfAbsent(letterOf(term.slug), k -> new ArrayList<>()).add(term);
      }
      List<Taxonomy.Letter> letters = new ArrayList<>();
      byLetter.forEach(
          (letter, some) ->
              letters.add(
                  new Taxonomy.Letter(
                      letter,
                      Urls.ofFolder(
                          grouping.urlPrefix() + "letter/" + slugOfLetter(letter) + "/",
                          passes.urls()),
                      some)));
      model.taxonomies.add(
          new Taxonomy(
              grouping.name(),
              Slugify.titleOf(grouping.name()),
              pages ? Urls.ofFolder(grouping.urlPrefix(), passes.urls()) : "",
              grouping.layout(),
              terms,
              letters));
    }
  }

  /** The capital under which a name stands from A to Z, without its accent; else {@code #}. */
  static String letterOf(String name) {
    int first =
        Slugify.normalized(name, Normalizer.Form.NFD)
            .chars()
            .filter(Character::isLetterOrDigit)
            .map(Character::toUpperCase)
            .findFirst()
            .orElse('#');
    return first >= 'A' && first <= 'Z' ? Character.toString(first) : "#";
  }

  static String slugOfLetter(String letter) {
    return letter.replace("#", "num").toLowerCase(Locale.ROOT);
  }

  /**
   * "Edge Case" and "edge-case" are one term. "C", "C#" and "C++" are three, with numbered slugs.
   */
  private static List<Term> collect(Model model, String taxonomy, Slugify slugify) {
    Map<String, Term> byKey = new TreeMap<>();
    for (Entity entity : model.entities) {
      JsonNode written = entity.field(taxonomy);
      Set<Term> own = new LinkedHashSet<>();
      for (JsonNode item : written.isArray() ? written : List.of(written)) {
        if (!Json.isBlank(item)) {
          String name = Json.text(item).strip();
          String key = name.toLowerCase(Locale.ROOT).replace(' ', '-').replace('_', '-');
          own.add(byKey.computeIfAbsent(key, k -> new Term(name)));
        }
      }
      own.forEach(term -> term.members.add(entity));
      entity.terms.put(taxonomy, List.copyOf(own));
    }
    List<Term> terms = new ArrayList<>(byKey.values());
    terms.sort(Comparator.comparingInt(term -> term.name.length()));
    Set<String> taken = new HashSet<>();
    for (Term term : terms) {
      String slug = slugify.name(term.name);
      term.slug = slug;
      for (int nth = 2; !taken.add(term.slug); nth++) {
        term.slug = slug + "-" + nth;
      }
    }
    terms.sort(Comparator.comparing(Term::slug));
    return terms;
  }
}
