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
final class TaxonomyPass {
  private TaxonomyPass() {}

  static void run(Catalog catalog) {
    Passes passes = catalog.settings.passes();
    for (Passes.TaxonomyOptions options : passes.taxonomies()) {
      List<Term> terms = collect(catalog, options, new Slugifier(passes.slugs()));
      if (!options.enabled()) {
        continue;
      }
      terms.removeIf(term -> term.members.size() < options.minCount());
      boolean pages = !options.layout().isEmpty() && !terms.isEmpty();
      Map<String, List<Term>> byLetter = new TreeMap<>();
      for (Term term : pages ? terms : List.<Term>of()) {
        term.url = Urls.ofFolder(options.urlPrefix() + term.slug + "/", passes.urls());
        byLetter.computeIfAbsent(letterOf(term.slug), k -> new ArrayList<>()).add(term);
      }
      List<Taxonomy.Letter> letters = new ArrayList<>();
      for (Map.Entry<String, List<Term>> letter : byLetter.entrySet()) {
        String folder = options.urlPrefix() + "letter/" + slugOfLetter(letter.getKey()) + "/";
        String url = Urls.ofFolder(folder, passes.urls());
        letters.add(new Taxonomy.Letter(letter.getKey(), url, letter.getValue()));
      }
      String title = Slugifier.titleOf(options.name());
      String hub = pages ? Urls.ofFolder(options.urlPrefix(), passes.urls()) : "";
      catalog.taxonomies.add(
          new Taxonomy(options.name(), title, hub, options.layout(), terms, letters));
    }
  }

  /** The letter that a name is listed under from A to Z, without its accent, or else {@code #}. */
  static String letterOf(String name) {
    int first =
        Normalizer.normalize(name, Normalizer.Form.NFD)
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
  private static List<Term> collect(
      Catalog catalog, Passes.TaxonomyOptions options, Slugifier slugifier) {
    String taxonomy = options.name();
    Map<String, Term> byKey = new TreeMap<>();
    for (Entity entity : catalog.entities) {
      JsonNode written = entity.field(taxonomy);
      if (Json.isBlank(written) && options.enabled() && taxonomy.equals("categories")) {
        written = entity.field("category");
      }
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
      String slug = slugifier.name(term.name);
      term.slug = slug;
      for (int nth = 2; !taken.add(term.slug); nth++) {
        term.slug = slug + "-" + nth;
      }
    }
    terms.sort(Comparator.comparing(Term::slug));
    return terms;
  }
}
