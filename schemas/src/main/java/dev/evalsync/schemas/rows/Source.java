package dev.evalsync.schemas.rows;

import java.util.Locale;

/** Where rows come from. */
public enum Source {
  FILES,
  GIT,
  LANGSMITH,
  LANGFUSE,
  API,
  SLACK;

  /** Whether a dataset can have this as its one configured source, which owns the ids it holds. */
  public boolean configured() {
    return this != API && this != SLACK;
  }

  /** The name in JSON and metrics. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
