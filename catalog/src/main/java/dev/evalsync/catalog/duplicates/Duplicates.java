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
 * List<Pair> pairs = new Duplicates(dataset.rows()).near(0.85).pairs();
 * }</pre>
 */
public final class Duplicates {
  /** Beyond this many copies of an input, each is paired with the first alone. */
  private static final int FULLY_PAIRED = 20;

  /** An input with this many look-alikes that each swap a word comes from a template. */
  private static final int TEMPLATE = 3;

  /**
   * The sentences that two inputs do not share must be this alike, or they ask different things.
   */
  private static final double SENTENCES = 0.7;

  private record Match(int a, int b, double similarity, Pair.Kind kind, boolean substitutes) {}

  private final List<Dataset.Row> rows;
  private final List<Input> inputs = new ArrayList<>();
  private final List<List<Integer>> copies = new ArrayList<>();
  private final List<Slots> slots;
  private final Map<List<Integer>, Match> matches = new HashMap<>();

  public Duplicates(List<Dataset.Row> rows) {
    this.rows = rows;
    List<Input> all = rows.parallelStream().map(row -> Input.of(row.example().inputs())).toList();
    List<Slots> allSlots = Slots.of(all);
    this.slots = new ArrayList<>();
    Map<String, List<Integer>> seen = new HashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      List<Integer> same = seen.computeIfAbsent(all.get(i).normal(), text -> new ArrayList<>());
      if (same.isEmpty()) {
        inputs.add(all.get(i));
        slots.add(allSlots.get(i));
        copies.add(same);
      }
      same.add(i);
    }
  }

  /** Adds the inputs whose wording is at least this similar. */
  public Duplicates near(double threshold) {
    Candidates.byWords(
        inputs,
        slots,
        (a, b) -> {
          Wording wording = Wording.compare(inputs.get(a).words, inputs.get(b).words);
          if (wording.similarity() >= threshold
              && sameSubject(a, b, wording)
              && slots.get(a).negations() == slots.get(b).negations()
              && Set.copyOf(slots.get(a).names()).equals(Set.copyOf(slots.get(b).names()))
              && restIsAlike(inputs.get(a).parts, inputs.get(b).parts, threshold)
              && restIsAlike(
                  inputs.get(a).sentences,
                  inputs.get(b).sentences,
                  Math.min(threshold, SENTENCES))) {
            add(new Match(a, b, wording.similarity(), Pair.Kind.NEAR, wording.substitutes()));
          }
        });
    return this;
  }

  /** Adds the inputs whose embeddings have at least this cosine. */
  public Duplicates paraphrases(Embedder embedder, double threshold) {
    List<float[]> vectors = embedder.embed(ownTexts());
    double[] lengths =
        vectors.stream().mapToDouble(vector -> Math.sqrt(Candidates.dot(vector, vector))).toArray();
    Candidates.byMeaning(
        vectors,
        slots,
        (a, b) -> {
          double cosine =
              Candidates.dot(vectors.get(a), vectors.get(b)) / (lengths[a] * lengths[b]);
          if (cosine >= threshold) {
            Wording wording = Wording.compare(inputs.get(a).words, inputs.get(b).words);
            boolean close = wording.similarity() >= 0.7;
            if (sameSubject(a, b, wording)
                && !(close && slots.get(a).negations() != slots.get(b).negations())
                && !(close
                    && !restIsAlike(
                        inputs.get(a).sentences, inputs.get(b).sentences, SENTENCES / 2))) {
              add(new Match(a, b, cosine, Pair.Kind.PARAPHRASE, close && wording.substitutes()));
            }
          }
        });
    return this;
  }

  /** The pairs found, the most similar first. */
  public List<Pair> pairs() {
    List<Match> found = new ArrayList<>();
    for (List<Integer> same : copies) {
      for (int i = 0; i < (same.size() > FULLY_PAIRED ? 1 : same.size()); i++) {
        for (int j = i + 1; j < same.size(); j++) {
          found.add(new Match(same.get(i), same.get(j), 1, Pair.Kind.SAME, false));
        }
      }
    }
    int[] swaps = new int[inputs.size()];
    for (Match match : matches.values()) {
      swaps[match.a()] += match.substitutes() ? 1 : 0;
      swaps[match.b()] += match.substitutes() ? 1 : 0;
    }
    for (Match match : matches.values()) {
      if (!match.substitutes() || Math.max(swaps[match.a()], swaps[match.b()]) < TEMPLATE) {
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
        .map(m -> Pair.of(rows.get(m.a()), rows.get(m.b()), m.similarity(), m.kind()))
        .toList();
  }

  private List<Integer> paired(int input) {
    List<Integer> same = copies.get(input);
    return same.size() > FULLY_PAIRED ? same.subList(0, 1) : same;
  }

  private void add(Match match) {
    matches.putIfAbsent(List.of(match.a(), match.b()), match);
  }

  /** False when the two fill one template with other figures or names, or the same ones swapped. */
  private boolean sameSubject(int a, int b, Wording wording) {
    Slots one = slots.get(a);
    Slots other = slots.get(b);
    boolean renamed =
        hasOwnName(one, inputs.get(b), wording.onlyA())
            && hasOwnName(other, inputs.get(a), wording.onlyB());
    boolean swapped = !one.names().equals(other.names()) && frame(a).equals(frame(b));
    return one.figures().equals(other.figures()) && !renamed && !swapped;
  }

  private static boolean hasOwnName(Slots slots, Input other, List<String> ownWords) {
    return slots.names().stream().anyMatch(name -> !other.words.contains(name))
        || !Collections.disjoint(slots.openers(), ownWords);
  }

  /** The words of an input, with a blank for each name. */
  private List<String> frame(int input) {
    Set<String> names = Set.copyOf(slots.get(input).names());
    return inputs.get(input).words.stream().map(word -> names.contains(word) ? "" : word).toList();
  }

  /** A long context or system prompt that both share must not hide two different questions. */
  private static boolean restIsAlike(List<List<String>> a, List<List<String>> b, double threshold) {
    Wording rest = Wording.ofRest(a, b);
    return !rest.substitutes() || rest.similarity() >= threshold;
  }

  /** Each input without the texts that others have too, such as a system prompt. */
  private List<String> ownTexts() {
    Map<String, Integer> holders = new HashMap<>();
    inputs.forEach(
        input -> Set.copyOf(input.texts).forEach(text -> holders.merge(text, 1, Integer::sum)));
    List<String> texts = new ArrayList<>();
    for (Input input : inputs) {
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
