package dev.evalsync.judge.graders;

import dev.evalsync.judge.targets.Answer;
import dev.evalsync.schemas.rows.Example;

/**
 * The judge that needs no model. It checks references, names, numbers, tool calls and the support
 * for each claim, and skips a row where there is none of these to check.
 */
public final class LocalJudge implements Judge {
  public static final String NAME = "local";
  public static final String NOTE =
      "The local judge is modest: it checks references, tool calls and support in the sources, and"
          + " does not reason. Set judge: in evalsync.yml for an LLM judge.";

  // Raise this with any change of the rules, so that the service calibrates again.
  private static final int RULES = 3;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String identity() {
    return NAME + "-" + RULES;
  }

  @Override
  public Grade grade(
      Example row, Answer answer, int repetition, VerdictCache cache, Spending spending) {
    return new LocalChecks(row, answer).grade();
  }
}
