package dev.evalsync.judge.graders;

import dev.evalsync.judge.embeddings.Embeddings;
import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Example;
import java.util.List;
import java.util.stream.Stream;

/**
 * Scores how alike the answer and the nearest reference are in meaning. It can't tell true from
 * false.
 */
record SemanticSimilarity(Embeddings embeddings) implements Grader {
  @Override
  public String name() {
    return "semantic_similarity";
  }

  @Override
  public double minScore() {
    return 0.75;
  }

  @Override
  public Grade grade(Example row, Answer answer) {
    if (answer.text().isBlank()) {
      return new Grade.Scored(0, "The answer is empty.");
    }
    Stream<String> texts = Stream.concat(Stream.of(answer.text()), References.texts(row).stream());
    List<float[]> vectors = embeddings.embed(texts.toList());
    double best =
        vectors.stream()
            .skip(1)
            .mapToDouble(reference -> Embeddings.cosine(vectors.get(0), reference))
            .reduce(0, Math::max);
    double score = Math.round(best * 10_000) / 10_000.0;
    return new Grade.Scored(
        score, "The cosine similarity of the answer and the reference is " + score + ".");
  }
}
