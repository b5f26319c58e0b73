package dev.evalsync.schemas.runs;

/** The tokens that a model read and wrote. */
public record Tokens(long inputTokens, long outputTokens) {
  public static final Tokens NONE = new Tokens(0, 0);

  public Tokens plus(Tokens other) {
    return new Tokens(inputTokens + other.inputTokens, outputTokens + other.outputTokens);
  }

  public long total() {
    return inputTokens + outputTokens;
  }
}
