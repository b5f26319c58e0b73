package dev.evalsync.schemas.rows;

import dev.evalsync.schemas.PublicApi;
import java.util.Locale;

/** Why a row got no score although nothing went wrong. */
@PublicApi
public enum SkipCause {
  NO_CRITERIA("The row has neither criteria nor a reference, so there is nothing to judge by."),
  NO_REFERENCE("The row's grader compares with outputs.expected, and there is none."),
  NO_TARGET("No target is configured. Set target: in evalsync.yml, or pass --answers FILE."),
  NO_ANSWER("The recorded answers have no line with this row's id."),
  NEEDS_LLM("The local judge found nothing that it can check. Set judge: in evalsync.yml."),
  UNCHECKED("One of the row's checks could not be run."),
  NO_INPUT("The row has no input, so there is nothing to ask."),
  ATTACHMENT("The row's input has an attachment or a file that evalsync can't send to the target.");

  private final String explanation;

  SkipCause(String explanation) {
    this.explanation = explanation;
  }

  public String explanation() {
    return explanation;
  }

  /** The name in JSON and metrics. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
