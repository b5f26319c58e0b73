package dev.evalsync.dashboard.edit;

/** Where an edit goes: to whoever holds the row. */
public enum Applied {
  /** The service's own copy, for a row of the API or Slack. */
  DATASET,
  /** A watched file, in place. */
  FILE,
  /** The write-back branch of a git source. */
  PROPOSAL,
  /** LangSmith or Langfuse. */
  HOSTED
}
