package dev.evalsync.judge.graders;

/** The most that one run may spend on the judge. */
public record Budget(long maxCalls, long maxTokens) {
  public static final Budget UNLIMITED = new Budget(Long.MAX_VALUE, Long.MAX_VALUE);
}
