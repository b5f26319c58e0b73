package dev.evalsync.judge.models;

import dev.evalsync.schemas.runs.Tokens;
import java.math.BigDecimal;

/** What a model charges for a million tokens, in whatever currency the team counts in. */
public record Price(BigDecimal input, BigDecimal output) {
  public BigDecimal of(Tokens tokens) {
    return input
        .multiply(BigDecimal.valueOf(tokens.inputTokens()))
        .add(output.multiply(BigDecimal.valueOf(tokens.outputTokens())))
        .movePointLeft(6)
        .stripTrailingZeros();
  }
}
