package dev.evalsync.catalog.duplicates;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.evalsync.formats.Dataset;
import dev.evalsync.schemas.rows.Example;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Two rows that ask the same; {@code a} stands first in the dataset.
 *
 * @param conflicts {@code reference} and {@code criteria}, where the rows want different things
 */
public record DuplicatePair(
    Dataset.Row a, Dataset.Row b, double similarity, Kind kind, List<String> conflicts) {
  /** How the inputs are alike. */
  public enum Kind {
    /** Equal apart from case, spacing and punctuation. */
    SAME,
    NEAR,
    PARAPHRASE
  }

  static DuplicatePair of(Dataset.Row a, Dataset.Row b, double similarity, Kind kind) {
    Example one = a.example();
    Example other = b.example();
    List<String> conflicts = new ArrayList<>();
    if (one.hasReference()
        && other.hasReference()
        && Collections.disjoint(answers(one), answers(other))) {
      conflicts.add("reference");
    }
    if (differ(behavior(one), behavior(other))
        || differ(one.criteria().evaluationCriteria(), other.criteria().evaluationCriteria())
        || differ(one.criteria().failureMode(), other.criteria().failureMode())) {
      conflicts.add("criteria");
    }
    return new DuplicatePair(a, b, similarity, kind, conflicts);
  }

  /** A list of expected answers means any one of them, so one in common is agreement. */
  private static Set<String> answers(Example row) {
    ObjectNode reference = row.reference();
    JsonNode expected = reference.path(Example.EXPECTED);
    Set<String> answers = new HashSet<>();
    if (expected.isArray() && reference.size() == 1) {
      expected.forEach(answer -> answers.add(TokenizedInput.of(answer).normalized()));
    } else {
      answers.add(TokenizedInput.of(reference).normalized());
    }
    return answers;
  }

  /** A note that is not synced yet is what the judge will be told. */
  private static Optional<String> behavior(Example row) {
    return row.criteria().expectedBehavior().or(row::note);
  }

  private static boolean differ(Optional<String> a, Optional<String> b) {
    Function<String, String> words = text -> TokenizedInput.of(TextNode.valueOf(text)).normalized();
    return a.isPresent() && b.isPresent() && !a.map(words).equals(b.map(words));
  }
}
