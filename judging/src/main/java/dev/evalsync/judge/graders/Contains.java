package dev.evalsync.judge.graders;

import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Example;
import java.util.List;

/** Passes an answer that holds the reference, in the same case. */
final class Contains implements Grader {
  @Override
  public String name() {
    return "contains";
  }

  @Override
  public Grade grade(Example row, Answer answer) {
    String text = ExactMatch.normalize(answer.text());
    List<String> references = References.texts(row);
    for (String reference : references) {
      if (text.contains(ExactMatch.normalize(reference))) {
        return new Grade.Scored(1, "The answer contains " + References.shown(reference) + ".");
      }
    }
    return new Grade.Scored(0, "The answer does not contain " + References.shown(references) + ".");
  }
}
