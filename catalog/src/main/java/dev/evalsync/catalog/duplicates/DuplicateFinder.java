package dev.evalsync.catalog.duplicates;

import dev.evalsync.formats.Dataset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Finds the rows of a dataset that ask the same thing. Only inputs are compared.
 *
 * <pre>{@code
 * List<DuplicatePair> pairs = new DuplicateFinder(dataset.rows()).near(0.85).pairs();
 * }</pre>
 */
public final class DuplicateFinder {
  /** Beyond this many copies of an input, each is paired with the first alone. */
  private static final int MAX_FULLY_PAIRED = 20;

  /** An input with this many look-alikes that each swap a word comes from a template. */
  private static final int TEMPLATE_SIZE = 3;

  /**
   * The sentences that two inputs do not share must be this alike, or they ask different things.
   */
  private static final double MIN_SENTENCE_SIMILARITY = 0.7;

  private record Match(
      int a, int b, double similarity, DuplicatePair.Kind kind, boolean swapsWords) {}

  private final List<Dataset.Row> rows;
  private final List<TokenizedInput> inputs = new ArrayList<>();
  private final List<List<Integer>> copies = new ArrayList<>();
  private final List<KeyTerms> terms;
  private final Map<List<Integer>, Match> matches = new HashMap<>();

  public DuplicateFinder(List<Dataset.Row> rows) {
    this.rows = rows;
    List<TokenizedInput> all =
        rows.parallelStream().map(row -> TokenizedInput.of(row.example().inputs())).toList();
    List<KeyTerms> allTerms = KeyTerms.of(all);
    this.terms = new ArrayList<>();
    Map<String, List<Integer>> seen = new HashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      List<Integer> same = seen.computeIfAbsent(all.get(i).normalized(), text -> new ArrayList<>());
      if (same.isEmpty()) {
        inputs.add(all.get(i));
        terms.add(allTerms.get(i));
        copies.add(same);
      }
      same.add(i);
    }
  }

  /** Adds the inputs whose wording is at least this similar. */
  public DuplicateFinder near(double threshold) {
    CandidatePairs.byWords(inputs, terms, (a, b) -> addIfNear(a, b, threshold));
    return this;
  }

  private void addIfNear(int a, int b, double threshold) {
    TokenizedInput one = inputs.get(a);
    TokenizedInput other = inputs.get(b);
    WordOverlap overlap = WordOverlap.compare(one.words, other.words);
    double sentenceThreshold = Math.min(threshold, MIN_SENTENCE_SIMILARITY);
    if (overlap.similarity() >= threshold
        && sameSubject(a, b, overlap)
        && terms.get(a).negations() == terms.get(b).negations()
        && Set.copyOf(terms.get(a).names()).equals(Set.copyOf(terms.get(b).names()))
        && unsharedIsAlike(one.parts, other.parts, threshold)
        && unsharedIsAlike(one.sentences, other.sentences, sentenceThreshold)) {
      add(new Match(a, b, overlap.similarity(), DuplicatePair.Kind.NEAR, overlap.swapsWords()));
    }
  }

  /** Adds the inputs whose embeddings have at least this cosine. */
  public DuplicateFinder paraphrases(Embedder embedder, double threshold) {
    List<float[]> vectors = embedder.embed(ownTexts());
    double[] lengths =
        vectors.stream()
            .mapToDouble(vector -> Math.sqrt(CandidatePairs.dot(vector, vector)))
            .toArray();
    CandidatePairs.byMeaning(
        vectors,
        terms,
        (a, b) -> {
          double cosine =
              CandidatePairs.dot(vectors.get(a), vectors.get(b)) / (lengths[a] * lengths[b]);
          if (cosine >= threshold) {
            addIfParaphrase(a, b, cosine);
          }
        });
    return this;
  }

  private void addIfParaphrase(int a, int b, double cosine) {
    TokenizedInput one = inputs.get(a);
    TokenizedInput other = inputs.get(b);
    WordOverlap overlap = WordOverlap.compare(one.words, other.words);
    boolean close = overlap.similarity() >= 0.7;
    boolean asksOtherwise =
        close
            && (terms.get(a).negations() != terms.get(b).negations()
                || !unsharedIsAlike(one.sentences, other.sentences, MIN_SENTENCE_SIMILARITY / 2));
    if (sameSubject(a, b, overlap) && !asksOtherwise) {
      add(new Match(a, b, cosine, DuplicatePair.Kind.PARAPHRASE, close && overlap.swapsWords()));
    }
  }

  /** The pairs found, the most similar first. */
  public List<DuplicatePair> pairs() {
    List<Match> found = new ArrayList<>();
    for (List<Integer> same : copies) {
      for (int i = 0; i < (same.size() > MAX_FULLY_PAIRED ? 1 : same.size()); i++) {
        for (int j = i + 1; j < same.size(); j++) {
          found.add(new Match(same.get(i), same.get(j), 1, DuplicatePair.Kind.SAME, false));
        }
      }
    }
    int[] swaps = new int[inputs.size()];
    for (Match match : matches.values()) {
      swaps[match.a()] += match.swapsWords() ? 1 : 0;
      swaps[match.b()] += match.swapsWords() ? 1 : 0;
    }
    for (Match match : matches.values()) {
      if (!match.swapsWords() || Math.max(swaps[match.a()], swaps[match.b()]) < TEMPLATE_SIZE) {
        double similarity = Math.min(0.99, Math.round(match.similarity() * 100) / 100.0);
        for (int a : paired(match.a())) {
          for (int b : paired(match.b())) {
            found.add(new Match(Math.min(a, b), Math.max(a, b), similarity, match.kind(), false));
          }
        }
      }
    }
    found.sort(
        Comparator.comparingDouble((Match match) -> -match.similarity())
            .thenComparingInt(Match::a)
            .thenComparingInt(Match::b));
    return found.stream()
        .map(m -> DuplicatePair.of(rows.get(m.a()), rows.get(m.b()), m.similarity(), m.kind()))
        .toList();
  }

  private List<Integer> paired(int input) {
    List<Integer> same = copies.get(input);
    return same.size() > MAX_FULLY_PAIRED ? same.subList(0, 1) : same;
  }

  private void add(Match match) {
    matches.putIfAbsent(List.of(match.a(), match.b()), match);
  }

  /** False when the two fill one template with other figures or names, or the same ones swapped. */
  private boolean sameSubject(int a, int b, WordOverlap overlap) {
    KeyTerms one = terms.get(a);
    KeyTerms other = terms.get(b);
    boolean renamed =
        hasOwnName(one, inputs.get(b), overlap.onlyA())
            && hasOwnName(other, inputs.get(a), overlap.onlyB());
    boolean swapped = !one.names().equals(other.names()) && withoutNames(a).equals(withoutNames(b));
    return one.figures().equals(other.figures()) && !renamed && !swapped;
  }

  private static boolean hasOwnName(KeyTerms terms, TokenizedInput other, List<String> ownWords) {
    return terms.names().stream().anyMatch(name -> !other.words.contains(name))
        || !Collections.disjoint(terms.openers(), ownWords);
  }

  /** The words of an input, with a blank for each name. */
  private List<String> withoutNames(int input) {
    Set<String> names = Set.copyOf(terms.get(input).names());
    return inputs.get(input).words.stream().map(word -> names.contains(word) ? "" : word).toList();
  }

  /** A long context or system prompt that both share must not hide two different questions. */
  private static boolean unsharedIsAlike(
      List<List<String>> a, List<List<String>> b, double threshold) {
    WordOverlap rest = WordOverlap.ofUnshared(a, b);
    return !rest.swapsWords() || rest.similarity() >= threshold;
  }

  /** Each input without the texts that others have too, such as a system prompt. */
  private List<String> ownTexts() {
    Map<String, Integer> holders = new HashMap<>();
    inputs.forEach(
        input -> Set.copyOf(input.texts).forEach(text -> holders.merge(text, 1, Integer::sum)));
    List<String> texts = new ArrayList<>();
    for (TokenizedInput input : inputs) {
      int fewest =
          input.texts.stream().mapToInt(text -> holders.getOrDefault(text, 0)).min().orElse(0);
      texts.add(
          input.texts.stream()
              .filter(text -> holders.getOrDefault(text, 0) == fewest)
              .collect(Collectors.joining("\n")));
    }
    return texts;
  }
}
