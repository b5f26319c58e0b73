package dev.evalsync.judge.text;

import dev.evalsync.judge.embeddings.Embeddings;
import dev.evalsync.judge.embeddings.WordVectors;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sentence of the sources, or a claim, with the vectors of its words once they are asked for. */
final class Passage {
  private final List<Word> words;
  private final List<Word> meaningful;
  private final Set<String> stems;
  private float @Nullable [][] vectors;

  Passage(List<Word> words) {
    this.words = words;
    this.meaningful = words.stream().filter(Word::carriesMeaning).toList();
    this.stems = words.stream().map(Word::stem).collect(Collectors.toSet());
  }

  List<Word> words() {
    return words;
  }

  Stream<Word> meaningful() {
    return meaningful.stream();
  }

  boolean has(Word word) {
    return stems.contains(word.stem());
  }

  long shared(Passage other) {
    return meaningful().filter(other::has).count();
  }

  /** Whether the two share a run of this many words. */
  boolean quotes(Passage other, int length) {
    List<String> own = words.stream().map(Word::key).toList();
    List<String> others = other.words.stream().map(Word::key).toList();
    return IntStream.rangeClosed(length, own.size())
        .anyMatch(end -> Collections.indexOfSubList(others, own.subList(end - length, end)) >= 0);
  }

  /**
   * How close a word of this passage is in meaning to the nearest word of the other that passes the
   * test.
   */
  double nearest(Word word, Passage other, Predicate<Word> test) {
    int from = words.indexOf(word);
    // In "send it back", the particle holds much of the verb's meaning.
    int[] parts =
        IntStream.range(from, Math.min(words.size(), from + 3))
            .filter(at -> at == from || English.PARTICLES.contains(words.get(at).key()))
            .toArray();
    return IntStream.range(0, other.words.size())
        .filter(at -> test.test(other.words.get(at)))
        .boxed()
        .flatMapToDouble(
            at ->
                Arrays.stream(parts)
                    .mapToDouble(part -> Embeddings.cosine(vectors()[part], other.vectors()[at])))
        .max()
        .orElse(0);
  }

  private float[][] vectors() {
    if (vectors == null) {
      vectors =
          WordVectors.bundled()
              .of(words.stream().map(word -> word.number() ? word.written() : word.key()).toList());
    }
    return vectors;
  }
}
