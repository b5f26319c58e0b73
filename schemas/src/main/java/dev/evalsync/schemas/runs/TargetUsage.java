package dev.evalsync.schemas.runs;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;

/**
 * The time, tokens and money that a target's answers took, as far as that is known.
 *
 * @param timedAnswers how many answers the latencies are of
 * @param latencyMs the sum over those answers
 * @param pricedAnswers how many answers the cost is of
 */
public record TargetUsage(
    long timedAnswers,
    long latencyMs,
    long slowestMs,
    long inputTokens,
    long outputTokens,
    long pricedAnswers,
    BigDecimal cost) {
  public static final TargetUsage NONE = new TargetUsage(0, 0, 0, 0, 0, 0, BigDecimal.ZERO);

  public static TargetUsage of(RowResults row) {
    return row.allTries().map(result -> of(result.evidence())).reduce(NONE, TargetUsage::plus);
  }

  private static TargetUsage of(Evidence one) {
    long latency = requireNonNullElse(one.latencyMs(), 0L);
    Tokens tokens = requireNonNullElse(one.usage(), Tokens.NONE);
    return new TargetUsage(
        one.latencyMs() == null ? 0 : 1,
        latency,
        latency,
        tokens.inputTokens(),
        tokens.outputTokens(),
        one.cost() == null ? 0 : 1,
        requireNonNullElse(one.cost(), BigDecimal.ZERO));
  }

  public TargetUsage plus(TargetUsage other) {
    return new TargetUsage(
        timedAnswers + other.timedAnswers,
        latencyMs + other.latencyMs,
        Math.max(slowestMs, other.slowestMs),
        inputTokens + other.inputTokens,
        outputTokens + other.outputTokens,
        pricedAnswers + other.pricedAnswers,
        cost.add(other.cost));
  }
}
